import { type Handler, HandlerFunc } from "express-servemux";
import { topics } from "../catalog";
import type { Lesson } from "../lessons/lesson";
import { html, type Markup } from "./html";
import { writePage } from "./layout";
import { prose } from "./prose";

const FOUR_NAMES: [name: string, lesson: string, meaning: string][] = [
  [
    "Handler",
    "custom-handler",
    "Any object with a `serveHTTP(w, r)` method. It answers a request.",
  ],
  ["HandlerFunc(f)", "function-handler", "Turns a function into a Handler."],
  ["handle", "pages", "Registers a Handler on a mux, under a pattern."],
  [
    "handleFunc",
    "welcome",
    "Registers a function. It is short for `handle` with `HandlerFunc(f)`.",
  ],
];

export function indexPage(lessons: Lesson[], atTopLevel: Lesson[]): Handler {
  const names = FOUR_NAMES.map(
    ([name, lesson, meaning]) =>
      html`<dt>
          <a href="/learn/${lesson}"><code>${name}</code></a>
        </dt>
        <dd><span>${prose(meaning)}</span></dd>`,
  );
  const routes = atTopLevel.map(
    ({ name, page, patterns, fault }) =>
      html`<dt><a href="${page}">${name}</a></dt>
        <dd>${fault ? "It did not load. Its page says why." : patterns.map(routeLink)}</dd>`,
  );
  const contents = Object.entries(topics).map(([topic, examples]) =>
    topicOf(
      topic,
      lessons.filter(({ name }) => examples.some((example) => example.name === name)),
    ),
  );
  const content = html`
    <h1>Go’s handlers, on Express</h1>
    <p class="lead">
      These are the classic Go tutorial servers. Each one runs here, and its page shows it in Go and
      in TypeScript.
    </p>
    <p>
      If this is new to you, read the guide first. It takes ten minutes. You find it in the
      project’s folder, as <code>docs/guide.md</code>.
    </p>
    <h2>Four names</h2>
    <article>
      <dl class="names">${names}</dl>
      <p class="note">
        A mux is Go’s word for a router. It is a Handler too, and it picks another Handler by the
        request’s path. That is the whole idea, and you can
        <a href="/learn/own-mux">write it yourself</a> in thirty lines.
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

/** A link, if the pattern is for GET, has no host, and names one path. */
function routeLink(pattern: string): Markup {
  const path = /^(?:GET\s+)?(\/[^{]*)(?:\{\$\})?$/.exec(pattern)?.[1];
  const label = html`<code>${pattern}</code>`;
  return path ? html`<a href="${path}">${label}</a>` : label;
}

function topicOf(topic: string, lessons: Lesson[]): Markup {
  const entries = lessons.map(
    ({ name, page, teaches }) =>
      html`<li><a href="${page}">${name}</a> <span>${prose(teaches)}</span></li>`,
  );
  return html`<li>
    <h3>${topic}</h3>
    <ul>
      ${entries}
    </ul>
  </li>`;
}
