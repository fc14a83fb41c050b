import path from "node:path";
import { type Request, type ResponseWriter, serveFile } from "express-servemux";
import { asBareLine } from "../explainer/text/bare-lines";
import { MAX_PATTERNS, type Sentence, sentence } from "../explainer/reading";
import {
  type Aside,
  asidesOf,
  buildReport,
  isFlat,
  type Report,
  tablesIn,
} from "../explainer/report/report";
import { HANDLER_DECIDES, type Hop, type Step } from "../explainer/report/verdict";
import { html, type Markup } from "./html";
import { writePage } from "./layout";

/** The app answers no other request while the explainer works. */
const DEADLINE_MS = 2000;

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
  const report = patterns || request ? buildReport(patterns, request, DEADLINE_MS) : undefined;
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
  const problems = refusal ? [sentence(refusal)] : faults;
  return html`${problems.map((one) => html`<p class="fault" role="alert">${withQuotes(one, report)}</p>`)}
  ${notes.map((one) => html`<p class="advice">${withQuotes(one, report)}</p>`)}
  ${hops.map((hop) => hopCard(hop, report))}
  ${table.length > 0 && tableCard(report, typed, request)}`;
}

/** The form shows no line numbers, so a line that is named is quoted. */
function withQuotes(said: Sentence, report: Report): Markup {
  const quotes = report.quotesFor(said).map(({ line, text }) => quote(`${line} | ${text}`));
  return html`${said.text} ${quotes}`;
}

function quote(text: string): Markup {
  return html`<code class="quote">${text}</code>`;
}

function tableCard(report: Report, typed: string, request: string): Markup {
  const patterns = report.table.map(({ pattern }) => pattern);
  const isInForm = typed.trim().replaceAll("\r\n", "\n") === patterns.join("\n");
  const tables = tablesIn(report).map(({ title, rows }) => {
    const entries = rows.map(({ line, pattern }) => {
      const quotes = report.quotesFor(sentence(pattern, line)).map(({ text }) => quote(text));
      return html`<dt>Line ${line}</dt>
        <dd><code>${pattern}</code> ${quotes}</dd>`;
    });
    return html`<h2>${title}</h2>
      <dl>${entries}</dl>`;
  });
  const link = explainerLink(patterns, request);
  return html`<article id="table">
    ${tables}
    ${!isInForm && isFlat(report) && html`<a href="${link}">Put this table into the form</a>`}
  </article>`;
}

function asideList(asides: Aside[], classes: string, report: Report): Markup | false {
  const items = asides.map(
    (one) => html`<li>${withQuotes(one, report)}${one.excerpt !== "" && quote(one.excerpt)}</li>`,
  );
  return (
    items.length > 0 &&
    html`<ul class="${classes}">
      ${items}
    </ul>`
  );
}

function hopCard(hop: Hop, report: Report): Markup {
  const { above, below } = asidesOf(hop, report);
  const steps = hop.steps.map((step, i) => stepPart(step, i, hop));
  return html`<article>
    <h2>
      <span>${hop !== report.hops[0] && "Then "}<code>${hop.request}</code></span>
      <span class="status" data-outcome="${hop.outcome}"
        >${hop.outcome === "handler" ? "Goes to a handler" : hop.status}</span
      >
    </h2>
    ${asideList(above, "beside cause", report)} ${steps} ${asideList(below, "beside", report)}
  </article>`;
}

function stepPart(step: Step, index: number, hop: Hop): Markup {
  const facts = step.facts.map(
    ([label, text]) =>
      html`<dt>${label}</dt>
        <dd><code>${text}</code></dd>`,
  );
  const others = step.others.map(
    ({ pattern, reason }) => html`<li><code>${pattern}</code> ${reason}</li>`,
  );
  const isLast = index === hop.steps.length - 1;
  const part = html`${facts.length > 0 && html`<dl>${facts}</dl>`}
    <p>${step.reason} ${isLast && hop.outcome === "handler" && HANDLER_DECIDES}</p>
    ${
      others.length > 0 &&
      html`<h3>Why not the others</h3>
        <ul>
          ${others}
        </ul>`
    }`;
  if (!step.heading) return part;
  return html`<section class="step">
    <h3 class="sees">Step ${index + 1}. ${step.heading}</h3>
    ${part}
  </section>`;
}
