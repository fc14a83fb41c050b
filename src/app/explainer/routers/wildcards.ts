// How other routers write a wildcard, and what Go has in its place.
import { quoted } from "../reading";

export interface Wildcard {
  /** Whether it takes the rest of the path, and not just one segment. */
  isRest: boolean;
  /** It may be "", or a name that Go refuses. */
  name: string;
  /** What it has and Go's wildcard has not. */
  extra?: "optional" | "regex";
}

/** A form with its name in the first group, whether it takes the rest, and its extra. */
export type Form = [written: RegExp, isRest: boolean, extra?: Wildcard["extra"]];

const form = (written: string): RegExp =>
  new RegExp(`^${written.replace("NAME", String.raw`([\p{L}\p{N}_$]+)`)}$`, "u");

/** Express, gin, echo and most others. */
export const COLON_FORMS: Form[] = [
  [form(":NAME"), false],
  [form(String.raw`:NAME\?`), false, "optional"],
  [form(":NAME[*+]"), true],
  [form(String.raw`:NAME\(\.?[*+]\)`), true],
  [form(String.raw`:NAME\([^.^]+\)`), false, "regex"],
  [form(String.raw`\*NAME?\*?`), true],
  [form(String.raw`\{\*NAME\}`), true],
];

export const GORILLA_FORMS: Form[] = [
  [/^\{([^{}:]+)\}$/, false],
  [/^\{([^{}:]+):\.\*\}$/, true],
  [/^\{([^{}:]+):.*\}$/, false, "regex"],
];

export const CHI_FORMS: Form[] = [
  [/^\{([^{}:]+)\}$/, false],
  [/^\{([^{}:]+):.*\}$/, false, "regex"],
  [/^\*$/, true],
];

/** Flask and Next.js. */
export const BRACKET_FORMS: Form[] = [
  [form("<path:NAME>"), true],
  [form(String.raw`<(?:\w+:)?NAME>`), false],
  [form(String.raw`\[\[?\.\.\.NAME\]\]?`), true],
  [form(String.raw`\[NAME\]`), false],
];

export function wildcardIn(segment: string, forms: Form[]): Wildcard | undefined {
  for (const [written, isRest, extra] of forms) {
    const found = written.exec(segment);
    if (found) return { isRest, name: found[1] ?? "", extra };
  }
  return undefined;
}

const LACKS = {
  optional: "Go has no optional segment",
  regex: "Go has no regular expression in a pattern",
  part: "Go has no wildcard for a part of a segment",
  middle: "Go has no wildcard for several segments in the middle of a path",
};

/** A clause that says what Go lacks for `segment`. */
export function lackFor(segment: string, lack: keyof typeof LACKS): string {
  return `${LACKS[lack]}, as in ${quoted(segment)}`;
}

/** What Go lacks for a segment that is neither plain text nor one of the forms. */
export function lackForOther(segment: string): string {
  if (/[(+]|\{[^}]*:/.test(segment)) return lackFor(segment, "regex");
  return lackFor(segment, /\?|^\{[^:]*\}$|\{$/.test(segment) ? "optional" : "part");
}

/** A path in Go's form. Each wildcard gets a name that is valid, and that no other one has. */
export function pathOf(segments: (string | Wildcard)[]): string {
  const texts = segments.filter((segment) => typeof segment === "string");
  const taken = new Set(texts.map((text) => /^\{([^.}]*)/.exec(text)?.[1]));
  const parts = segments.map((segment, i) => {
    if (typeof segment === "string") return segment;
    if (segment.isRest && segment.name === "") return "";
    let name = segment.name.replace(/[^\p{L}\p{Nd}_]|^(?=\p{Nd})/gu, "_") || `part${i}`;
    while (taken.has(name)) name += String(i);
    taken.add(name);
    return segment.isRest ? `{${name}...}` : `{${name}}`;
  });
  return parts.join("/");
}
