import path from "node:path";
import { type Request, type ResponseWriter, serveFile } from "express-servemux";
import { asBareLine } from "../explainer/bare-lines";
import { MAX_PATTERNS, type PatternLine } from "../explainer/reading";
import { buildReport, factsOf, HANDLER_DECIDES, type Hop, type Report } from "../explainer/report";
import { html, type Markup } from "./html";
import { writePage } from "./layout";

const SURPRISES = [
  { title: "/blog against /blog/", patterns: ["/", "/blog/"], request: "GET /blog" },
  { title: "The catch-all /", patterns: ["/", "/{$}", "GET /about"], request: "POST /about" },
  { title: "GET / against /api/", patterns: ["GET /", "/api/"], request: "GET /api/users" },
  {
    title: "%2F is no slash",
    patterns: ["/files/{name}", "/files/a/b"],
    request: "GET /files/a%2Fb",
  },
  {
    title: ".. is resolved first",
    patterns: ["/public/", "/admin"],
    request: "GET /public/../admin",
  },
];

export function explainerLink(table: string[], request: string): string {
  const patterns = table.map(asBareLine).join("\n");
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
    <p class="lead">
      Paste some patterns, a whole Go or TypeScript program, or the routes of an Express, chi,
      gorilla or gin app. Then give a request. Or choose one of these common surprises.
    </p>
    <nav class="chips" aria-label="Classic surprises">${surprises}</nav>
    <div class="explainer">
      ${form(patterns, request)}
      <section id="result" aria-label="Result">
        ${report && result(report, patterns, request)}
      </section>
    </div>
    <script type="module" src="/explain.js"></script>
  `;
  writePage(w, report?.refusal ? 400 : 200, "Route explainer", content);
}

export function explainScript(w: ResponseWriter, r: Request): Promise<void> {
  return serveFile(w, r, path.join(__dirname, "explain-form.js"));
}

/** With autocomplete on, a browser that loads the page again after Back would put later text in it. */
function form(patterns: string, request: string): Markup {
  // A browser drops one line break after <textarea>; this one protects the user's own.
  const typed = "\n" + patterns;
  // prettier-ignore
  return html`<form action="/explain#result" autocomplete="off">
    <label for="patterns">Patterns or a program <small>up to ${MAX_PATTERNS} routes, in a URL of 64 KiB</small></label>
    <textarea id="patterns" name="patterns" rows="8" spellcheck="false" autocapitalize="off"
      placeholder="/&#10;/blog/&#10;GET /blog/{id}">${typed}</textarea>
    <label for="request">Request <small>a method and a path, a URL, or a curl line</small></label>
    <input id="request" name="request" value="${request}" placeholder="GET /blog" required
      spellcheck="false" autocapitalize="off" />
    <button>Explain</button>
  </form>`;
}

function result(report: Report, typed: string, request: string): Markup {
  const { refusal, faults, notes, table, hops } = report;
  const problems = refusal ? [refusal] : faults;
  return html`${problems.map((text) => html`<p class="fault" role="alert">${text}</p>`)}
  ${notes.map((text) => html`<p class="advice">${text}</p>`)} ${hops.map(hopCard)}
  ${table.length > 0 && tableCard(table, typed, request)}`;
}

function tableCard(table: PatternLine[], typed: string, request: string): Markup {
  const patterns = table.map(({ pattern }) => pattern);
  const isInForm = typed.trim().replaceAll("\r\n", "\n") === patterns.join("\n");
  const rows = table.map(
    ({ line, pattern }) =>
      html`<dt>Line ${line}</dt>
        <dd><code>${pattern}</code></dd>`,
  );
  return html`<article id="table">
    <h2>The table, as it was read</h2>
    <dl>${rows}</dl>
    ${!isInForm && html`<a href="${explainerLink(patterns, request)}">Put this table into the form</a>`}
  </article>`;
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
  const isHandler = hop.outcome === "handler";
  return html`<article>
    <h2>
      <span>${index > 0 && "Then "}<code>${hop.request}</code></span>
      <span class="status" data-outcome="${hop.outcome}"
        >${isHandler ? "Goes to a handler" : hop.status}</span
      >
    </h2>
    <dl>${facts}</dl>
    <p>${hop.reason} ${isHandler && HANDLER_DECIDES}</p>
    ${
      others.length > 0 &&
      html`<h3>Why not the others</h3>
        <ul>
          ${others}
        </ul>`
    }
  </article>`;
}
