import { assertMethod } from "../core/internal/arguments";
import { fromBytes } from "../formats/bytes";
import { cleanPath, escapeNonAscii, parseTarget } from "../formats/url";
import { compareMethods, comparePaths } from "./conflict";
import { match, type Match, splitPath, withoutPort } from "./match";
import { accepts, coversMethod, type Pattern } from "./pattern";
import type { Route, RouteTree } from "./tree";

/** What a mux would do with a request, and why. Fields that do not apply are empty. */
export interface Explanation {
  outcome: "handler" | "redirect" | "wrong method" | "not found";
  /** The pattern that wins; for a redirect, the one that matches at `location`. */
  pattern: string;
  values: Record<string, string>;
  location: string;
  allow: string[];
  /** The outcome, in a sentence. */
  reason: string;
  /** Every other pattern, in order of registration: whether it matches, and why it did not win. */
  others: { pattern: string; matches: boolean; reason: string }[];
}

type Asked = { method: string; host: string; path: string[] };

const quote = (text: string): string => JSON.stringify(text);
const show = (bytes: string): string => quote(fromBytes(bytes));

export function explain(
  tree: RouteTree,
  routes: readonly Route[],
  method: string,
  target: string,
): Explanation {
  assertMethod(method);
  if (target === "*") throw new URIError('"*" is not routed: the server answers it itself');
  const { url, host } = parseTarget(target);
  const result = match(tree, { method, host, url, prefix: "" });
  const winner = "route" in result ? result.route?.pattern : undefined;
  const path = cleanPath(url.escapedPath());
  const asked = { method, host: withoutPort(host), path: splitPath(path) };
  const gainsSlash = winner !== undefined && whyNoMatch(winner, asked) !== undefined;

  const values = result.outcome === "handler" ? result.values : [];
  const others = routes
    .map((route) => route.pattern)
    .filter((pattern) => pattern !== winner)
    .map((pattern) => {
      const mismatch = whyNoMatch(pattern, asked);
      const reason = mismatch ?? (winner ? whyItLost(pattern, winner, gainsSlash) : "");
      return { pattern: pattern.text, matches: mismatch === undefined, reason };
    });
  const hasRivals = others.some((other) => other.matches);
  return {
    outcome: result.outcome,
    pattern: winner?.text ?? "",
    values: Object.fromEntries(values.map((value, i) => [winner?.names[i] ?? "", value])),
    location: result.outcome === "redirect" ? escapeNonAscii(result.location) : "",
    allow: result.outcome === "wrong method" ? result.allow : [],
    reason: summarize(result, gainsSlash, hasRivals),
    others,
  };
}

function summarize(result: Match, gainsSlash: boolean, hasRivals: boolean): string {
  switch (result.outcome) {
    case "handler":
      return `This is the ${hasRivals ? "most specific" : "only"} pattern that matches.`;
    case "redirect":
      return gainsSlash
        ? "No pattern names this path exactly, but one names it with a trailing slash."
        : 'The path is not clean: ".", ".." and repeated slashes are resolved before matching.';
    case "wrong method":
      return "The path has patterns, but only for other methods.";
    case "not found":
      return "No pattern matches this path, whatever the method.";
  }
}

function whyNoMatch(pattern: Pattern, { method, host, path }: Asked): string | undefined {
  if (pattern.host !== "" && pattern.host !== host) {
    const asked = host === "" ? "the request names no host" : `the request is for ${quote(host)}`;
    return `It is for the host ${quote(pattern.host)}, and ${asked}.`;
  }
  const pathFault = whyPathDiffers(pattern, path);
  if (pathFault !== undefined || coversMethod(pattern.method, method)) return pathFault;
  const methods = pattern.method === "GET" ? "GET and HEAD" : pattern.method;
  return `The path matches, but it takes only ${methods}, not ${method}.`;
}

function whyPathDiffers({ segments }: Pattern, path: string[]): string | undefined {
  for (const [i, segment] of segments.entries()) {
    const sent = path[i];
    const isEnd = segment.kind === "literal" && segment.bytes === "";
    if (sent === undefined && (isEnd || segment.kind === "rest")) {
      return "It needs a slash at the end of this path.";
    }
    if (segment.kind === "rest") return undefined;
    if (sent !== undefined && accepts(segment, sent)) continue;
    if (isEnd) return `{$} ends it at the slash, but the path goes on with ${show(sent ?? "")}.`;
    const wanted =
      segment.kind === "literal" ? show(segment.bytes) : `a value for {${segment.name}}`;
    const found = sent ? `has ${show(sent)} there` : "ends before that";
    return `It needs ${wanted} as segment ${i + 1}, but the path ${found}.`;
  }
  const extra = path[segments.length];
  if (extra === undefined) return undefined;
  const more = extra === "" ? "a trailing slash" : show(extra);
  return `It ends after segment ${segments.length}, but the path goes on with ${more}.`;
}

function whyItLost(loser: Pattern, winner: Pattern, gainsSlash: boolean): string {
  const name = quote(winner.text);
  if (gainsSlash) return `It matches only as a subtree, so the redirect to ${name} comes first.`;
  if (loser.host !== winner.host) {
    return `It matches, but ${name} names the host, which comes first.`;
  }
  const narrower = [
    comparePaths(winner.segments, loser.segments) === "narrower" && "paths",
    compareMethods(winner, loser) === "narrower" && "methods",
  ].filter(Boolean);
  return `It matches, but ${name} is more specific: it takes fewer ${narrower.join(" and ")}.`;
}
