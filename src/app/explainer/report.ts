import { type Explanation, notFoundHandler, ServeMux, statusText } from "express-servemux";
import { adviceOn } from "./habits";
import { type PatternLine, readPatterns, readRequest } from "./input";

export const MAX_PATTERNS = 200;
const MAX_LINE_LENGTH = 1000;

/** One request and the mux's answer to it. */
export interface Hop extends Explanation {
  request: string;
  /** Such as "307 Temporary Redirect". */
  status: string;
}

/** What the explainer found, for the page or the terminal to lay out. */
export interface Report {
  /** Set if the input is too large to look at. */
  refusal?: string;
  /** What is wrong with the input. If anything is, there are no hops. */
  faults: string[];
  notes: string[];
  /** The request, and then each that a redirect leads to. */
  hops: Hop[];
}

const STATUSES = { handler: 200, redirect: 307, "wrong method": 405, "not found": 404 };

export function buildReport(patternsText: string, requestText: string): Report {
  const report: Report = { faults: [], notes: [], hops: [] };
  report.refusal = checkSize(patternsText, requestText);
  if (report.refusal) return report;

  const mux = new ServeMux();
  const accepted: PatternLine[] = [];
  for (const typed of readPatterns(patternsText)) {
    const { line, pattern, methodWasRaised } = typed;
    try {
      mux.handle(pattern, notFoundHandler());
      accepted.push(typed);
      const advice = adviceOn(pattern);
      if (advice) report.notes.push(`Line ${line}: ${advice}`);
    } catch (thrown) {
      if ((thrown as Error).name !== "PatternError") throw thrown;
      const message = withLines((thrown as Error).message, mux, typed, accepted);
      report.faults.push(`Line ${line}: ${message}`);
    }
    if (methodWasRaised) {
      report.notes.push(
        `Line ${line} was read as "${pattern}". In code, the method's case counts.`,
      );
    }
  }
  if (requestText.trim() === "") report.faults.push('Give a request, such as "GET /blog".');
  if (report.faults.length > 0) return report;

  try {
    const { method, url } = readRequest(requestText);
    report.hops = follow(mux, method, url);
  } catch (thrown) {
    if (!(thrown instanceof URIError)) throw thrown;
    report.faults.push(`The request never reaches the mux: ${thrown.message}.`);
  }
  return report;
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

function checkSize(patternsText: string, requestText: string): string | undefined {
  const lines = patternsText.split(/[\r\n]/).filter((line) => line.trim() !== "");
  if (lines.length > MAX_PATTERNS) {
    return `That is ${lines.length} patterns; the explainer takes at most ${MAX_PATTERNS}.`;
  }
  if ([requestText, ...lines].some((line) => line.length > MAX_LINE_LENGTH)) {
    return `A pattern or a request can be at most ${MAX_LINE_LENGTH} characters long.`;
  }
  return undefined;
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
