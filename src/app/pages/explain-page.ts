import type { Request, ResponseWriter } from "express-servemux";
import { buildReport, factsOf, type Hop, MAX_PATTERNS, type Report } from "../explainer/report";
import { html, type Markup } from "./html";
import { writePage } from "./layout";

const SURPRISES = [
  { title: "/blog against /blog/", patterns: "/\n/blog/", request: "GET /blog" },
  { title: "The catch-all /", patterns: "/\n/{$}\nGET /about", request: "POST /about" },
  { title: "GET / against /api/", patterns: "GET /\n/api/", request: "GET /api/users" },
  { title: "%2F is no slash", patterns: "/files/{name}\n/files/a/b", request: "GET /files/a%2Fb" },
  { title: ".. is resolved first", patterns: "/public/\n/admin", request: "GET /public/../admin" },
];

export function explainerLink(patterns: string, request: string): string {
  return `/explain?${new URLSearchParams({ patterns, request }).toString()}#result`;
}

export function explainPage(w: ResponseWriter, r: Request): void {
  const query = r.url.query();
  const patterns = query.get("patterns") ?? "";
  const request = query.get("request") ?? "";
  const report = patterns || request ? buildReport(patterns, request) : undefined;
  const surprises = SURPRISES.map((surprise) => {
    return html`<a href="${explainerLink(surprise.patterns, surprise.request)}"
      >${surprise.title}</a
    >`;
  });
  const content = html`
    <h1>Why did it go there?</h1>
    <p class="lead">Type some patterns and a request, or choose one of these common surprises.</p>
    <nav class="chips" aria-label="Classic surprises">${surprises}</nav>
    <div class="explainer">
      ${form(patterns, request)}
      <section id="result" aria-label="Result">${report && result(report)}</section>
    </div>
  `;
  writePage(w, report?.refusal ? 400 : 200, "Route explainer", content);
}

function form(patterns: string, request: string): Markup {
  // A browser drops one line break after <textarea>; this one protects the user's own.
  const typed = "\n" + patterns;
  // prettier-ignore
  return html`<form action="/explain#result">
    <label for="patterns">Patterns <small>one on each line, up to ${MAX_PATTERNS}</small></label>
    <textarea id="patterns" name="patterns" rows="8" spellcheck="false" autocapitalize="off"
      placeholder="/&#10;/blog/&#10;GET /blog/{id}">${typed}</textarea>
    <label for="request">Request</label>
    <input id="request" name="request" value="${request}" placeholder="GET /blog" required
      spellcheck="false" autocapitalize="off" />
    <button>Explain</button>
  </form>`;
}

function result({ refusal, faults, notes, hops }: Report): Markup {
  const problems = refusal ? [refusal] : faults;
  return html`${problems.map((text) => html`<p class="fault" role="alert">${text}</p>`)}
  ${notes.map((text) => html`<p class="advice">${text}</p>`)} ${hops.map(hopCard)}`;
}

function hopCard(hop: Hop, index: number): Markup {
  const facts = factsOf(hop).map(
    ([label, text]) =>
      html`<dt>${label}</dt>
        <dd><code>${text}</code></dd>`,
  );
  const others = hop.others.map(
    ({ pattern, reason }) => html`<li><code>${pattern}</code> ${reason}</li>`,
  );
  return html`<article>
    <h2>
      <span>${index > 0 && "Then "}<code>${hop.request}</code></span>
      <span class="status" data-outcome="${hop.outcome}">${hop.status}</span>
    </h2>
    <dl>${facts}</dl>
    <p>${hop.reason}</p>
    ${
      others.length > 0 &&
      html`<h3>Why not the others</h3>
        <ul>
          ${others}
        </ul>`
    }
  </article>`;
}
