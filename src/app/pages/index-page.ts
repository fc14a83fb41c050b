import { readFileSync } from "node:fs";
import path from "node:path";
import { type Handler, HandlerFunc } from "../..";
import type { Example } from "../catalog";
import { highlight } from "./highlight";
import { html, type Markup } from "./html";
import { writePage } from "./layout";

export interface MountedExample extends Example {
  prefix: string;
  patterns: string[];
}

const FOUR_NAMES = [
  ["Handler", "An interface: any object that can answer a request.", "{ serveHTTP(w, r) { … } }"],
  ["HandlerFunc", "An adapter: it makes a Handler of a function.", "HandlerFunc(f)"],
  ["handle", "Registers a Handler for a pattern.", 'mux.handle("/", handler)'],
  ["handleFunc", "Registers a function: handle and HandlerFunc in one.", 'mux.handleFunc("/", f)'],
];

export function indexPage(examples: MountedExample[]): Handler {
  const cards = examples.map((example) => ({ example, source: sourceOf(example) }));
  return HandlerFunc((w, r) => {
    // The host goes into a line meant for a shell, so only a plain one will do.
    const host = /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(r.host) ? r.host : "localhost:3000";
    const content = html`
      <h1>Go’s handlers, on Express</h1>
      <p class="lead">
        The classic Go tutorial servers, running live. Follow a link, read the source, or ask the
        <a href="/explain">route explainer</a> why a request went where it did.
      </p>
      <h2>The four names</h2>
      ${namesTable()}
      <h2>The examples</h2>
      <nav class="chips" aria-label="Examples">
        ${examples.map(({ name }) => html`<a href="#${name}">${name}</a>`)}
      </nav>
      ${cards.map(({ example, source }, i) => card(example, source, `http://${host}`, i === 0))}
    `;
    writePage(w, 200, "Examples", content);
  });
}

/** The build copies each example's TypeScript beside its JavaScript, so one path serves both. */
function sourceOf({ name }: Example): Markup {
  return highlight(readFileSync(path.join(__dirname, "../../examples", `${name}.ts`), "utf8"));
}

function namesTable(): Markup {
  const rows = FOUR_NAMES.map(
    ([name, meaning, code]) =>
      html`<tr>
        <th scope="row"><code>${name}</code></th>
        <td>${meaning}</td>
        <td><code>${code}</code></td>
      </tr>`,
  );
  return html`<table>
    <thead>
      <tr>
        <th>Name</th>
        <th>What it is</th>
        <th>How it looks</th>
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}

function card(example: MountedExample, source: Markup, origin: string, isOpen: boolean): Markup {
  const { name, teaches, prefix, patterns, links } = example;
  const [options, curlPath] = example.curl ?? ["", links[0] ?? "/"];
  const curl = ["curl", options, origin + prefix + curlPath].filter(Boolean).join(" ");
  const anchors = links.map((link) => html`<a href="${prefix + link}"><code>${link}</code></a>`);
  return html`<article id="${name}">
    <h3>${name}</h3>
    <p>${teaches}</p>
    <dl>
      <dt>Patterns</dt>
      <dd>${patterns.length ? patterns.map((p) => html`<code>${p}</code>`) : "none"}</dd>
      ${
        links.length > 0 &&
        html`<dt>Open</dt>
          <dd>${anchors}</dd>`
      }
      <dt>Try</dt>
      <dd><code class="command">${curl}</code></dd>
    </dl>
    <details ${isOpen && html`open`}>
      <summary>src/examples/${name}.ts</summary>
      <pre tabindex="0"><code>${source}</code></pre>
    </details>
  </article>`;
}
