import { type Handler, HandlerFunc } from "express-servemux";
import { topics } from "../catalog";
import type { Lesson } from "../lessons/lesson";
import { html, type Markup } from "./html";
import { writePage } from "./layout";

const FOUR_NAMES = [
  ["Handler", "custom-handler", "Any object with a serveHTTP(w, r) method. It answers a request."],
  ["HandlerFunc(f)", "function-handler", "Makes a Handler of a plain function."],
  ["handle", "pages", "Registers a Handler on a mux, under a pattern."],
  ["handleFunc", "welcome", "Registers a function: short for handle with HandlerFunc(f)."],
];

export function indexPage(lessons: Lesson[]): Handler {
  const names = FOUR_NAMES.map(
    ([name, lesson, meaning]) =>
      html`<dt>
          <a href="/learn/${lesson}"><code>${name}</code></a>
        </dt>
        <dd>${meaning}</dd>`,
  );
  const routes = lessons
    .filter(({ atTopLevel }) => atTopLevel)
    .map(
      ({ name, page, patterns }) =>
        html`<dt><a href="${page}">${name}</a></dt>
          <dd>${patterns.map((path) => html`<a href="${path}"><code>${path}</code></a>`)}</dd>`,
    );
  const contents = Object.entries(topics).map(([topic, examples]) =>
    topicOf(
      topic,
      lessons.filter(({ name }) => examples.some((example) => example.name === name)),
    ),
  );
  const content = html`
    <h1>Go’s handlers, on Express</h1>
    <p class="lead">The classic Go tutorial servers, running live, each beside its Go twin.</p>
    <p>
      New to this? Read the guide first. It takes ten minutes, and is <code>docs/guide.md</code> in
      the project’s folder.
    </p>
    <h2>Four names</h2>
    <article>
      <dl class="names">${names}</dl>
      <p class="note">
        A mux is itself a Handler, which picks another by the request’s path. That is the whole
        idea, and you can <a href="/learn/own-mux">write it yourself</a> in thirty lines.
      </p>
    </article>
    <h2>Routes to try</h2>
    <article><dl>${routes}</dl></article>
    <h2>The examples, in order</h2>
    <ol class="contents">
      ${contents}
    </ol>
    <p>The <a href="/explain">route explainer</a> says why a request went where it did.</p>
  `;
  return HandlerFunc((w) => writePage(w, 200, "Examples", content));
}

function topicOf(topic: string, lessons: Lesson[]): Markup {
  const entries = lessons.map(
    ({ name, page, teaches }) =>
      html`<li><a href="${page}">${name}</a> <span>${teaches}</span></li>`,
  );
  return html`<li>
    <h3>${topic}</h3>
    <ul>
      ${entries}
    </ul>
  </li>`;
}
