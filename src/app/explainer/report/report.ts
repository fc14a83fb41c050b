// All that the explainer has to say, in the words that the page and the command share.
import { ServeMux } from "express-servemux";
import { withinDeadline } from "../deadline";
import { type Router, UNREAD, type Unread } from "../program/findings";
import { adviceOn, type Trial } from "./habits";
import { type Mux, muxOf, tryToHandle } from "../trace/muxes";
import { type Program, readProgram } from "../program/program";
import { type PatternLine, Refusal, type Sentence, sentence, type UnreadLine } from "../reading";
import { type Asked, originOf, readRequest, UnreadRequest } from "../text/request";
import { cleanText, doubtOn, type Text } from "../text/text";
import { type Muxes, reachedFrom } from "../trace/trace";
import { type Hop, namesOf, Verdict } from "./verdict";

export const MAX_PROGRAM_BYTES = 2 ** 20;
export const TOO_LARGE = "The explainer takes a program of at most 1 MiB.";
const MAX_FAULTS = 20;
const MAX_UNREAD_LINES = 10;
const QUOTE_LENGTH = 120;
const NO_ROUTE =
  'Found no route. A route is a pattern on a line of its own, or a call such as mux.handleFunc("/a", h).';

const MAY_ADD_ROUTES = "was not read, and may add routes";
const UNREAD_WORDS: Record<Unread, string> = {
  middleware: "adds middleware, which may answer the request itself",
  prose: MAY_ADD_ROUTES,
  routes: MAY_ADD_ROUTES,
  server: "was not read, and may start a server with another handler",
};

export interface TableRow extends PatternLine {
  /** The name of its router, or "" if only one has a table. */
  router: string;
}

/** A line of the input, as it is shown. */
export interface Quote {
  line: number;
  text: string;
}

/** What the explainer found, for the page or the terminal to lay out. */
export interface Report {
  /** Set if the input is past a limit, or took too long. */
  refusal?: string;
  /** What is wrong with the input. If anything is, there are no hops. */
  faults: Sentence[];
  notes: Sentence[];
  /** The patterns as they were read, router by router. */
  table: TableRow[];
  /** The request, and then each that a redirect leads to. */
  hops: Hop[];
  /** The lines that use a router and were not read. If they are many, `text` is "" in the last. */
  unread: { sentence: string; text: string; kind: Unread }[];
  /** The lines that a sentence of this report names, unless it has their text already. */
  quotesFor(sentence: Sentence): Quote[];
}

/** Past `deadlineMs`, it stops and gives a refusal. */
export function buildReport(patternsText: string, requestText: string, deadlineMs: number): Report {
  try {
    if (Buffer.byteLength(patternsText) > MAX_PROGRAM_BYTES) throw new Refusal(TOO_LARGE);
    return withinDeadline(deadlineMs, () => reportOn(cleanText(patternsText), requestText));
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    return { ...emptyReport([]), refusal: thrown.message };
  }
}

/** Whether the table's patterns, as one bare list, get the verdict that the program gets. */
export function isFlat({ table, hops }: Report): boolean {
  return table.every(({ router }) => router === "") && hops.every((hop) => hop.isFlat);
}

/** A sentence beside a verdict. `excerpt` is the line that it ends with, or "". */
export interface Aside extends Sentence {
  excerpt: string;
}

/** A doubt stands above the steps, and so does all that may have caused a 404 or a 405. */
export function asidesOf(hop: Hop, report: Report): { above: Aside[]; below: Aside[] } {
  const asAside = (one: Sentence): Aside => ({ ...one, excerpt: "" });
  const doubts = hop.doubts.map(asAside);
  const others = hop.remarks.map(asAside);
  for (const line of hop === report.hops.at(-1) ? report.unread : []) {
    const aside = { ...sentence(line.sentence), excerpt: line.text };
    (line.kind === "server" ? doubts : others).push(aside);
  }
  return hop.isMiss
    ? { above: [...doubts, ...others], below: [] }
    : { above: doubts, below: others };
}

export function tablesIn({ table }: Report): { title: string; rows: TableRow[] }[] {
  return [...new Set(table.map(({ router }) => router))].map((name) => ({
    title: `The table${name && ` of ${name}`}, as it was read`,
    rows: table.filter(({ router }) => router === name),
  }));
}

function emptyReport(typed: string[]): Report {
  const quotesFor = ({ text: said, lines }: Sentence): Quote[] => {
    const quotes = [...new Set(lines)].map((line) => ({ line, text: quoteOf(typed, line) }));
    return quotes.filter(({ text }) => !said.includes(text));
  };
  return { faults: [], notes: [], table: [], hops: [], unread: [], quotesFor };
}

function reportOn(text: Text, requestText: string): Report {
  const lines = text.typed;
  const report = emptyReport(lines);
  const program = readProgram(text);
  const muxes: Muxes = new Map(
    [...program.tables].map(([router, table]) => [router, muxOf(table)]),
  );
  const reached = reachedFrom(program.starts, muxes);
  const shown = shownOf(muxes, reached);
  const names = namesOf(shown.map(({ table }) => table.router));
  report.table = shown.flatMap(({ table: { rows, router } }) => {
    const name = shown.length > 1 ? (names.get(router) ?? "") : "";
    return rows.map(({ line, pattern }) => ({ line, pattern, router: name }));
  });

  report.faults = faultsIn(program, muxes, reached);
  const hasNothing =
    report.table.length + report.faults.length === 0 && program.unread.size <= text.skipped.length;
  if (hasNothing && lines.some((line) => line.trim() !== "")) {
    report.faults.push(sentence(NO_ROUTE));
  }
  const asked = askedIn(requestText, report);
  report.notes.push(...doubtsOn(report.table, text), ...notesOn(shown, asked));
  if (!asked || report.faults.length > 0) return report;

  report.hops = new Verdict(program, muxes, names, asked.method).hopsFor(asked.url);
  const isMiss = report.hops.some((hop) => hop.isMiss);
  const unread = [...program.unread].filter(([, kind]) => isMiss || kind !== "middleware");
  report.unread = listOf(unread, lines, asked.url);
  return report;
}

/** The muxes that have a route, or that a request can reach. */
function shownOf(muxes: Muxes, reached: Set<Router>): Mux[] {
  return [...muxes.values()].filter(
    ({ table }) => table.rows.length > 0 || reached.has(table.router),
  );
}

/** What only looks like a router, and gets no request, has its faults listed as not read. */
function faultsIn(program: Program, muxes: Muxes, reached: Set<Router>): Sentence[] {
  const counts = (router: Router): boolean => router.origin === "made" || reached.has(router);
  const lists: UnreadLine[][] = [program.faults];
  for (const [router, mux] of muxes) {
    const own = mux.table.faults.concat(mux.faults);
    if (!counts(router)) for (const { line } of own) program.unread.set(line, "routes");
    else lists.push(own);
  }
  const faults = lists.flat();
  const first = faults.sort((a, b) => a.line - b.line).slice(0, MAX_FAULTS);
  // A route that is mounted twice has its fault twice.
  const byText = new Map<string, Sentence>();
  for (const { line, fault, rival } of first) {
    const text = `Line ${line}: ${fault}`;
    byText.set(text, sentence(text, line, rival));
  }
  const sentences = [...byText.values()];
  const more = faults.length - first.length;
  return more > 0 ? [...sentences, sentence(`${more} more could not be read.`)] : sentences;
}

/** Of many lines, those are listed that name the request's first segment, and then the weightiest. */
function listOf(unread: [line: number, Unread][], lines: string[], url: string): Report["unread"] {
  const [segment = "\n"] = /^\/[^/?]+/.exec(url.slice(originOf(url).length)) ?? [];
  const weighed = unread.map(([line, kind]) => {
    const namesSegment = lines[line - 1]?.includes(segment);
    return { line, kind, weight: (namesSegment ? UNREAD.length : 0) + UNREAD.indexOf(kind) };
  });
  const listed = weighed
    .sort((a, b) => b.weight - a.weight || a.line - b.line)
    .slice(0, MAX_UNREAD_LINES)
    .sort((a, b) => a.line - b.line)
    .map(({ line, kind }) => ({
      sentence: `Line ${line} ${UNREAD_WORDS[kind]}:`,
      text: quoteOf(lines, line),
      kind,
    }));
  const more = unread.length - listed.length;
  const rest = more > 1 ? `${more} more lines were not read.` : "1 more line was not read.";
  return more > 0 ? [...listed, { sentence: rest, text: "", kind: "routes" }] : listed;
}

function quoteOf(lines: string[], line: number): string {
  const text = lines[line - 1]?.trim() ?? "";
  return text.length > QUOTE_LENGTH ? `${text.slice(0, QUOTE_LENGTH)}…` : text;
}

/** The request, if a mux can be asked about it. If not, the report gets a fault. */
function askedIn(text: string, { faults, notes, table }: Report): Asked | undefined {
  if (text.trim() === "") return void faults.push(sentence('Give a request, such as "GET /blog".'));
  try {
    const { method, url, prefix, note } = readRequest(text);
    if (note) notes.push(sentence(note));
    new ServeMux().explain(method, url); // it throws if the URL is malformed
    // A table that has such paths of its own is not a lesson's.
    if (!prefix || table.some(({ pattern }) => pattern.includes("/examples/"))) {
      return { method, url };
    }
    notes.push(
      sentence(
        `"${prefix}" was dropped from the path. The app serves a lesson there, and the lesson's mux does not see it.`,
      ),
    );
    return { method, url: url.replace(prefix, "") };
  } catch (thrown) {
    if (thrown instanceof UnreadRequest) {
      faults.push(sentence(`The explainer cannot read the request: ${thrown.message}.`));
    } else if (thrown instanceof URIError) {
      faults.push(sentence(`The request never reaches the mux: ${thrown.message}.`));
    } else throw thrown;
    return undefined;
  }
}

/** A list often has the same on every line, so each is said once. */
function doubtsOn(table: TableRow[], text: Text): Sentence[] {
  const notes = new Map<string, Sentence>();
  for (const { line, pattern } of table) {
    const doubt = doubtOn(text, line);
    if (doubt && !notes.has(doubt)) {
      notes.set(doubt, sentence(`Line ${line} was read as "${pattern}". ${doubt}`, line));
    }
  }
  return [...notes.values()];
}

function notesOn(muxes: Mux[], asked: Asked | undefined): Sentence[] {
  const tryOut: Trial = (pattern) => {
    const mux = new ServeMux();
    if (tryToHandle(mux, pattern)) return "refused";
    return asked && mux.explain(asked.method, asked.url).pattern ? "matches" : "misses";
  };
  const notes: Sentence[] = [];
  for (const { table, accepted } of muxes) {
    for (const row of table.rows) {
      const { line, pattern, methodWasRaised } = row;
      const advice = accepted.get(pattern) === row && adviceOn(pattern, tryOut);
      if (advice) notes.push(sentence(`Line ${line}: ${advice}`, line));
      if (methodWasRaised) {
        const text = `Line ${line} was read as "${pattern}". In code, the method's case counts.`;
        notes.push(sentence(text, line));
      }
    }
  }
  return notes;
}
