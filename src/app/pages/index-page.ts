import { type Handler, HandlerFunc } from "express-servemux";
import type { Lesson } from "../lessons/lesson";
import { html } from "./html";
import { writePage } from "./layout";

export function indexPage(lessons: Lesson[]): Handler {
  const routes = lessons
    .filter(({ atTopLevel }) => atTopLevel)
    .map(
      ({ name, page, patterns }) =>
        html`<dt><a href="${page}">${name}</a></dt>
          <dd>${patterns.map((path) => html`<a href="${path}"><code>${path}</code></a>`)}</dd>`,
    );
  const contents = lessons.map(
    ({ name, page, teaches }) =>
      html`<li><a href="${page}">${name}</a> <span>${teaches}</span></li>`,
  );
  const content = html`
    <h1>Go’s handlers, on Express</h1>
    <p class="lead">The classic Go tutorial servers, running live, each beside its Go twin.</p>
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
