// A bare pattern stands on a line of its own, perhaps in quotes, and perhaps before a comment.
import { METHODS } from "node:http";
import { type Reading } from "../reading";

const QUOTED = /^(?:(["'`])(.*?)\1|[“‘]([^”’]*)[”’])\s*([,;)].*|#.*|\/[/*].*)?$/s;

/** The text inside the quotes of a line such as `"/a",` and what follows them. */
export function unquote(typed: string): { text: string; rest: string } | undefined {
  const found = QUOTED.exec(typed);
  return found ? { text: (found[2] ?? found[3] ?? "").trim(), rest: found[4] ?? "" } : undefined;
}

/** A comment begins after a blank, so `/a#b` has none. Neither has `GET /*`, or the bad `GET //a`. */
function withoutComment(typed: string): string {
  const path = typed.indexOf("/") + 1;
  const marks = typed.endsWith("*/") ? /\s(#|\/[/*])/ : /\s(#|\/\/)/;
  const comment = typed.slice(path).search(marks);
  return comment < 0 ? typed : typed.slice(0, path + comment).trimEnd();
}

/** `//a` is more likely a bad pattern, and `/*a` is a valid one. */
export function isComment(typed: string): boolean {
  if (typed.startsWith("//")) return /\s|^\/+$/.test(typed);
  if (typed.startsWith("/*")) return /^\/\*+\s/.test(typed) && typed.endsWith("*/");
  return typed.startsWith("#");
}

/** Whether a line has what only code has, ahead of where its path would begin. */
export function isCode(typed: string): boolean {
  if (isComment(typed) || unquote(typed)) return false;
  const [beforePath = ""] = typed.split(/[/#]/, 1);
  return /[(=;]|^(package|import|export)( +\S|[{*])/.test(beforePath);
}

/** The method, if any, and the host of a line that goes on with a slash. */
const BEFORE_PATH = /^(?:([A-Za-z-]+)[ \t]+)?[\w.:*{}-]*\//;
/** What code can have at a slash: a comment, a division, the end of a tag, or a regular expression that is used. */
const CODE_AT_SLASH = /^\/([/=>\s]|\*\s)|\/[a-z]*\.(test|exec)\(/;

/** Whether a line that stands among code is meant as a pattern, be it a good one or a bad one. */
export function isMeantAsPattern(typed: string): boolean {
  const text = unquote(typed)?.text ?? withoutComment(typed);
  const [lead, method] = BEFORE_PATH.exec(text) ?? [];
  if (lead === undefined) return METHODS.includes(/^([A-Z]+) +[\w{:]\S*$/.exec(text)?.[1] ?? "");
  if (method && method !== method.toUpperCase() && !METHODS.includes(method.toUpperCase())) {
    return false;
  }
  if (!method && lead !== "/" && /[\s,;(]/.test(text)) return false; // such as `a/2 + b,`
  const path = text.slice(lead.length - 1);
  return !CODE_AT_SLASH.test(path) || (METHODS.includes(method ?? "") && /^\/\/\S/.test(path));
}

export function readBareLine(typed: string, line: number): Reading {
  const { text = withoutComment(typed), rest = "" } = unquote(typed) ?? {};
  if (/^[,;]\s*["'`“‘](\w+ )?\//.test(rest)) {
    return { line, fault: "It has several patterns. Write one on each line." };
  }
  const pattern = text.replace(/^[a-z]+(?=[ \t])/i, (method) => method.toUpperCase());
  return { line, pattern, methodWasRaised: pattern !== text };
}

/** A pattern as a line that is read back the same. */
export function asBareLine(pattern: string): string {
  // After a blank in its path, the rest could be taken for a comment or a description.
  return /\/.*\s/.test(pattern) ? `"${pattern}"` : pattern;
}
