import { type Explanation, notFoundHandler, ServeMux, statusText } from "express-servemux";
import { adviceOn, type Trial } from "./habits";
import { type Asked, readPatterns, readRequest, UnreadRequest } from "./request";
import { checkCount, checkLength, type PatternLine, type Reading, TooLarge } from "./reading";

export const MAX_PROGRAM_BYTES = 2 ** 20;
export const TOO_LARGE = "The explainer takes a program of at most 1 MiB.";
const MAX_UNREAD_LINES = 20;

/** The mux does not know what a handler answers. */
export const HANDLER_DECIDES =
  "The mux gives the request to a handler. That handler, or middleware, decides the status.";
const VERDICT_IS_THE_MUXS =
  "Calls of another router were translated to patterns, and the verdict is the mux's. " +
  "Express takes the first match, and ignores case and a final slash.";
const NO_ROUTE =
  'Found no route. A route is a pattern on a line of its own, or a call such as mux.handleFunc("/a", h).';

/** One request and the mux's answer to it. */
export interface Hop extends Explanation {
  request: string;
  /** Such as "307 Temporary Redirect". For a handler it is "200 OK", which is only the default. */
  status: string;
}

/** What the explainer found, for the page or the terminal to lay out. */
export interface Report {
  /** Set if the input is too large to look at. */
  refusal?: string;
  /** What is wrong with the input. If anything is, there are no hops. */
  faults: string[];
  notes: string[];
  /** The patterns as they were read. */
  table: PatternLine[];
  /** The request, and then each that a redirect leads to. */
  hops: Hop[];
}

const STATUSES = { handler: 200, redirect: 307, "wrong method": 405, "not found": 404 };

export function buildReport(patternsText: string, requestText: string): Report {
  try {
    return reportOn(patternsText, requestText);
  } catch (thrown) {
    if (!(thrown instanceof TooLarge)) throw thrown;
    return { refusal: thrown.message, faults: [], notes: [], table: [], hops: [] };
  }
}

function reportOn(patternsText: string, requestText: string): Report {
  if (Buffer.byteLength(patternsText) > MAX_PROGRAM_BYTES) throw new TooLarge(TOO_LARGE);
  checkLength(requestText.length);
  const readings = readPatterns(patternsText);
  const table = readings.filter((reading) => "pattern" in reading);
  checkCount(table.length);
  for (const { pattern } of table) checkLength(pattern.length);

  const report: Report = { faults: [], notes: [], table, hops: [] };
  const mux = new ServeMux();
  const accepted = register(readings, mux, report.faults);
  if (readings.length === 0 && patternsText.trim() !== "") report.faults.push(NO_ROUTE);
  const asked = askedIn(requestText, report);
  report.notes.push(...notesOn(table, accepted, asked));
  if (asked && report.faults.length === 0) report.hops = follow(mux, asked.method, asked.url);
  return report;
}

/** Returns the patterns that `mux` has taken. Each other line becomes a fault. */
function register(readings: Reading[], mux: ServeMux, faults: string[]): PatternLine[] {
  const accepted: PatternLine[] = [];
  let unread = 0;
  for (const reading of readings) {
    if ("fault" in reading) {
      if (++unread <= MAX_UNREAD_LINES) faults.push(`Line ${reading.line}: ${reading.fault}`);
      continue;
    }
    const refusal = tryToHandle(mux, reading.pattern);
    if (refusal) faults.push(`Line ${reading.line}: ${withLines(refusal, mux, reading, accepted)}`);
    else accepted.push(reading);
  }
  if (unread > MAX_UNREAD_LINES) {
    faults.push(`${unread - MAX_UNREAD_LINES} more could not be read.`);
  }
  return accepted;
}

/** Returns the mux's reason, if it refuses the pattern. */
function tryToHandle(mux: ServeMux, pattern: string): string | undefined {
  try {
    mux.handle(pattern, notFoundHandler());
    return undefined;
  } catch (thrown) {
    if ((thrown as Error).name !== "PatternError") throw thrown;
    return (thrown as Error).message;
  }
}

/** The request, if a mux can be asked about it. If not, the report gets a fault. */
function askedIn(text: string, { faults, notes, table }: Report): Asked | undefined {
  if (text.trim() === "") return void faults.push('Give a request, such as "GET /blog".');
  try {
    const { method, url, prefix } = readRequest(text);
    new ServeMux().explain(method, url); // it throws if the URL is malformed
    // A table that has such paths of its own is not a lesson's.
    if (!prefix || table.some(({ pattern }) => pattern.includes("/examples/"))) {
      return { method, url };
    }
    notes.push(
      `"${prefix}" was dropped from the path. The app serves a lesson there, and the lesson's mux does not see it.`,
    );
    return { method, url: url.replace(prefix, "") };
  } catch (thrown) {
    if (thrown instanceof UnreadRequest) {
      faults.push(`The explainer cannot read the request: ${thrown.message}.`);
    } else if (thrown instanceof URIError) {
      faults.push(`The request never reaches the mux: ${thrown.message}.`);
    } else throw thrown;
    return undefined;
  }
}

function notesOn(
  table: PatternLine[],
  accepted: PatternLine[],
  asked: Asked | undefined,
): string[] {
  const tryOut: Trial = (pattern) => {
    const mux = new ServeMux();
    if (tryToHandle(mux, pattern)) return "refused";
    return asked && mux.explain(asked.method, asked.url).pattern ? "matches" : "misses";
  };
  const notes = table.flatMap((reading) => {
    const { line, pattern, methodWasRaised } = reading;
    const advice = accepted.includes(reading) && adviceOn(pattern, tryOut);
    return [
      advice && `Line ${line}: ${advice}`,
      methodWasRaised &&
        `Line ${line} was read as "${pattern}". In code, the method's case counts.`,
    ];
  });
  if (table.some(({ isTranslated }) => isTranslated)) notes.push(VERDICT_IS_THE_MUXS);
  return notes.filter((note) => typeof note === "string");
}

/** A conflict names the call that registered each pattern. Here their lines say more. */
function withLines(
  message: string,
  mux: ServeMux,
  added: PatternLine,
  accepted: PatternLine[],
): string {
  const site = `(${mux.routes()[0]?.registeredAt})`;
  const rival = accepted.find(({ pattern }) =>
    message.includes(`with pattern ${JSON.stringify(pattern)} ${site}`),
  );
  return message.replace(site, `(line ${added.line})`).replace(site, `(line ${rival?.line})`);
}

/** It ends, because a mux redirects only to a clean path that it will not redirect again. */
function follow(mux: ServeMux, method: string, url: string): Hop[] {
  const explanation = mux.explain(method, url);
  const code = STATUSES[explanation.outcome];
  const hop = {
    ...explanation,
    request: `${method} ${url}`,
    status: `${code} ${statusText(code)}`,
  };
  if (hop.outcome !== "redirect") return [hop];
  const origin = /^[a-z]+:\/\/[^/?]*/i.exec(url)?.[0] ?? "";
  return [hop, ...follow(mux, method, origin + hop.location)];
}

/** The facts of a hop, as labelled rows. */
export function factsOf(hop: Hop): [label: string, text: string][] {
  if (hop.outcome === "redirect") return [["Location", hop.location]];
  if (hop.outcome === "wrong method") return [["Allow", hop.allow.join(", ")]];
  if (hop.outcome === "not found") return [];
  const values = Object.entries(hop.values);
  return [
    ["Winner", hop.pattern],
    ...values.map(([name, value]): [string, string] => [`{${name}}`, JSON.stringify(value)]),
  ];
}
