import { hasBadEscape, isToken, toBytes, unescapeBytes } from "../formats/bytes";
import { cleanPath } from "../formats/url";

export type Segment =
  /** Exactly these bytes. `{$}` is the empty literal: the nothing after a final slash. */
  | { readonly kind: "literal"; readonly bytes: string }
  /** `{name}`: any one segment that is not empty. */
  | { readonly kind: "wildcard"; readonly name: string }
  /** `{name...}`, or a trailing slash, which has no name: all that is left of the path. */
  | { readonly kind: "rest"; readonly name: string };

/** A parsed `[METHOD ][HOST]/path`. An empty method or host matches any. */
export interface Pattern {
  readonly text: string;
  readonly method: string;
  readonly host: string;
  readonly path: string;
  readonly segments: readonly Segment[];
  /** The names of the wildcards, in order. */
  readonly names: readonly string[];
}

/** The wildcard names in a pattern, as a type. A pattern that is not a literal allows any. */
export type WildcardName<P extends string> = P extends unknown
  ? Record<never, never> extends Record<P, true>
    ? string
    : NamesIn<P>
  : never;

type NamesIn<P extends string> = P extends `${string}{${infer Inside}}${infer After}`
  ? (Inside extends `${infer Name}...` ? Name : Exclude<Inside, "$">) | NamesIn<After>
  : never;

/** A pattern that is malformed, or that conflicts with another. */
export class PatternError extends Error {
  override readonly name = "PatternError";
}

const IDENTIFIER = /^[\p{L}_][\p{L}\p{Nd}_]*$/u;

/** Throws a PatternError that names the pattern and its fault. */
export function parsePattern(text: string): Pattern {
  const fail = (fault: string): never => {
    throw new PatternError(`malformed pattern ${JSON.stringify(text)}: ${fault}`);
  };
  if (typeof text !== "string") fail("it must be a string");
  if (text === "") fail('it is empty; "/" matches every path');

  const [lead = "", method = ""] = /^([^ \t]*)[ \t]+/.exec(text) ?? [];
  if (method !== "" && !isToken(method)) fail(`${JSON.stringify(method)} is not a method`);
  const slash = text.indexOf("/", lead.length);
  if (slash < 0) fail('it has no path; a path begins with "/"');
  const host = text.slice(lead.length, slash);
  if (host.includes("{")) fail('a host cannot hold a wildcard; is the first "/" missing?');
  const path = text.slice(slash);
  if (path.includes("//")) fail('it has an empty segment ("//")');
  if (method !== "" && method !== "CONNECT" && path !== cleanPath(path)) {
    fail('it can never match, because requests are cleaned of "." and ".." segments');
  }

  const parts = path.slice(1).split("/");
  const segments = parts.map((part, i) => parseSegment(part, i === parts.length - 1, fail));
  const names = segments.flatMap((s) => (s.kind !== "literal" && s.name !== "" ? [s.name] : []));
  const repeated = names.toSorted().find((name, i, sorted) => name === sorted[i + 1]);
  if (repeated) fail(`the wildcard name "${repeated}" is used twice`);
  return { text, method, host, path, segments, names };
}

function parseSegment(part: string, isLast: boolean, fail: (fault: string) => never): Segment {
  if (part === "") return { kind: "rest", name: "" };
  if (!part.includes("{")) {
    const bytes = toBytes(part);
    return { kind: "literal", bytes: hasBadEscape(bytes) ? bytes : unescapeBytes(bytes) };
  }
  const quoted = JSON.stringify(part);
  if (!part.includes("}")) fail(`${quoted} has no closing "}"`);
  if (!part.startsWith("{") || !part.endsWith("}")) {
    fail(`a wildcard must be a whole segment, and ${quoted} is more than that`);
  }
  const isRest = part.endsWith("...}");
  if ((isRest || part === "{$}") && !isLast) fail(`${quoted} must come last`);
  if (part === "{$}") return { kind: "literal", bytes: "" };
  const name = part.slice(1, isRest ? -4 : -1);
  if (name === "") fail(`the wildcard ${quoted} has no name`);
  if (!IDENTIFIER.test(name)) {
    fail(`the name in ${quoted} must be letters, digits and "_", and not begin with a digit`);
  }
  return { kind: isRest ? "rest" : "wildcard", name };
}

/** Whether a segment that is not a rest takes this one segment of a request's path. */
export function accepts(segment: Segment, bytes: string): boolean {
  return segment.kind === "literal" ? segment.bytes === bytes : bytes !== "";
}

/** Whether a pattern's method takes all that `method` stands for. GET takes HEAD too. */
export function coversMethod(patternMethod: string, method: string): boolean {
  if (patternMethod === "GET" && method === "HEAD") return true;
  return patternMethod === "" || patternMethod === method;
}
