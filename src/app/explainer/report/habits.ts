// Habits from other routers. Go takes each for a valid pattern that means something else, so the
// mux does too, and only the explainer can say what was probably meant.
import { METHODS } from "node:http";
import { quoted } from "../reading";
import {
  BRACKET_FORMS,
  COLON_FORMS,
  lackFor,
  lackForOther,
  pathOf,
  type Wildcard,
  wildcardIn,
} from "../routers/wildcards";

/** What was meant by one part of a pattern, and why. It is undefined if Go has nothing for it. */
interface Mended<Part> {
  meant: Part | undefined;
  reasons: string[];
}

/** Says whether a mux takes a pattern, and whether that pattern then matches the user's request. */
export type Trial = (pattern: string) => "refused" | "misses" | "matches";

/** What to write in place of a well-formed `pattern` and why, if it shows such a habit. */
export function adviceOn(pattern: string, tryOut: Trial): string | undefined {
  const [, typed = "", host = "", path = ""] = /^(\S*[ \t]+)?([^/]*)(.*)$/s.exec(pattern) ?? [];
  const glued = host.replace(/:$/, "");
  const isGlued = typed === "" && METHODS.includes(glued);
  const method = isGlued
    ? { meant: `${glued} `, reasons: [`With no space after it, "${glued}" is a host.`] }
    : mendMethod(typed);
  const start = mendHost(isGlued ? "" : host);
  const written = `${start.pathBegins}${path}`.split("/");
  const mended = written.map((segment, i) => mendSegment(segment, i === written.length - 1));
  const reasons = new Set([...mended, start, method].flatMap((part) => part.reasons));
  if (reasons.size === 0) return undefined;

  const why = [...reasons].join(" ");
  const segments = mended.flatMap(({ meant }) => meant ?? []);
  if (method.meant === undefined || start.meant === undefined) return why;
  if (segments.length < mended.length) return why;
  const offer = bestOf(method.meant + start.meant, pathsOf(segments), tryOut);
  return offer === undefined ? why : `Did you mean "${offer}"? ${why}`;
}

/** The first offer that matches the request, or else the first that a mux takes. */
function bestOf(lead: string, paths: Iterable<string>, tryOut: Trial): string | undefined {
  let firstValid: string | undefined;
  for (const path of paths) {
    const offer = lead + path;
    const result = tryOut(offer);
    if (result === "matches") return offer;
    if (result === "misses") firstValid ??= offer;
  }
  return firstValid;
}

/** `method` has its blank with it. */
function mendMethod(method: string): Mended<string> {
  if (/^(any|all)\s/i.test(method)) {
    return { meant: "", reasons: ["A pattern with no method takes every method."] };
  }
  if (method.includes("|")) {
    return { meant: undefined, reasons: ["A pattern has one method. Write one for each."] };
  }
  const meant = method.toUpperCase();
  return { meant, reasons: meant === method ? [] : ["The method's case counts."] };
}

function mendHost(host: string): Mended<string> & { pathBegins: string } {
  const [, name] = /^(\[.*\]|[^:]*):\d+$/.exec(host) ?? [];
  if (name !== undefined) {
    const reasons = [
      "A pattern with a port never matches, because the mux drops a request's port.",
    ];
    const isLocal = ["localhost", "127.0.0.1", "0.0.0.0", "[::1]"].includes(name);
    return { meant: isLocal ? "" : name.replace(/^\[|\]$/g, ""), reasons, pathBegins: "" };
  }
  if (/^:?[\w-]+$/.test(host) && host !== "localhost") {
    const reasons = [`With no leading slash, "${host}" is a host.`];
    return { meant: "", reasons, pathBegins: `/${host}` };
  }
  if (/[\s"'*]/.test(host)) {
    const lack = host.includes("*") ? " Go has no wildcard for a host." : "";
    const reasons = [`All before the first slash is the host, and here that is "${host}".${lack}`];
    return { meant: undefined, reasons, pathBegins: "" };
  }
  return { meant: host, reasons: [], pathBegins: "" };
}

function mendSegment(segment: string, isLast: boolean): Mended<string | Wildcard> {
  const asText = `${quoted(segment)} matches only that very text.`;
  const wildcard = wildcardIn(segment, [...COLON_FORMS, ...BRACKET_FORMS]);
  if (!wildcard) {
    if (/^(:[\p{L}_]|\*|[<[]\w)/u.test(segment)) {
      return { meant: undefined, reasons: [asText, `${lackForOther(segment)}.`] };
    }
    if (/[\s?]/.test(segment)) return { meant: undefined, reasons: [notAPath(segment)] };
    return { meant: segment, reasons: [] };
  }
  if (wildcard.isRest && !isLast) {
    // In most routers, a lone star between two slashes is one segment.
    if (segment === "*") return { meant: { isRest: false, name: "" }, reasons: [asText] };
    return { meant: undefined, reasons: [asText, `${lackFor(segment, "middle")}.`] };
  }
  const reasons = [asText];
  if (wildcard.isRest && !wildcard.name) reasons.push("A final slash takes the whole subtree.");
  if (wildcard.extra) {
    const remedy =
      wildcard.extra === "regex"
        ? "Check the value in the handler."
        : "Register one pattern with it, and one without it.";
    reasons.push(`${lackFor(segment, wildcard.extra)}. ${remedy}`);
  }
  return { meant: wildcard, reasons };
}

function notAPath(segment: string): string {
  const what = segment.includes("?") ? "query" : "blank";
  return `The ${what} in ${quoted(segment)} counts as a part of the path.`;
}

/** The whole path, and then the path with one optional segment less each time, from the end. */
function* pathsOf(segments: (string | Wildcard)[]): Generator<string> {
  yield pathOf(segments) || "/{$}";
  const last = segments.findLastIndex(isOptional);
  if (last >= 0) yield* pathsOf(segments.toSpliced(last, 1));
}

function isOptional(segment: string | Wildcard): boolean {
  return typeof segment !== "string" && segment.extra === "optional";
}
