// Pairs up a program's brackets, and takes out the bare patterns that stand among its code.
// A paste is often a few lines from a file, so a bracket need not be closed.
import { needsValue, type Token, tokensOf } from "../../tokens";
import { isMeantAsPattern, readBareLine, unquote } from "../text/bare-lines";
import type { Reading } from "../reading";

/**
 * The tokens of the code, each at an index that is called its place. An object for each of a
 * million pieces would not fit the heap of a replica.
 */
export interface Pieces {
  texts: string[];
  kinds: Token["kind"][];
  starts: Int32Array;
  lines: Int32Array;
  /** A piece's own place, or for an opening bracket that of its partner, or one past all pieces. */
  lasts: Int32Array;
  /** The place of the bracket that a piece stands in, or -1. */
  arounds: Int32Array;
}

export function piecesOf(source: string): { pieces: Pieces; readings: Reading[] } {
  const numbers = (): Int32Array => new Int32Array(source.length);
  const [starts, lines, lasts, arounds] = [numbers(), numbers(), numbers(), numbers()];
  const pieces: Pieces = { texts: [], kinds: [], starts, lines, lasts, arounds };
  const readings: Reading[] = [];
  /** Each with the bracket that makes it an item of a list instead, if that bracket is closed. */
  const quotedLines: [Reading, number][] = [];
  const lastCommentEnd = source.replaceAll("/*/", "   ").lastIndexOf("*/");
  let around = -1;
  let isValueDue = false;
  let line = 1;

  const isBareLine = (text: string, start: number): boolean => {
    // `/*` is a pattern only if no comment can begin there.
    if (text.startsWith("/*") && start < lastCommentEnd) return false;
    return !isValueDue && isMeantAsPattern(text.trimEnd());
  };

  for (const token of tokensOf(source, isBareLine)) {
    const { kind, text, start } = token;
    if (kind === "unclosed") readings.push({ line, fault: neverClosed(text) });
    if (kind === "foreign line") {
      const typed = text.trimEnd();
      if (unquote(typed)) quotedLines.push([readBareLine(typed, line), around]);
      else readings.push(readBareLine(typed, line));
    } else if (kind !== "space" && kind !== "comment") {
      const place = pieces.texts.push(text) - 1;
      pieces.kinds.push(kind);
      starts[place] = start;
      lines[place] = line;
      lasts[place] = place;
      arounds[place] = around;
      if (kind === "mark" && "([{".includes(text)) {
        lasts[place] = source.length;
        around = place;
      } else if (kind === "mark" && ")]}".includes(text) && around >= 0) {
        lasts[around] = place;
        around = arounds[around] ?? -1;
      }
      // Outside all brackets, a comma or a colon ends a pasted line or a heading.
      isValueDue = needsValue(token) && (around >= 0 || !",:".includes(text));
    }
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) line++;
  }
  for (const [reading, bracket] of quotedLines) {
    if (bracket < 0 || lasts[bracket] === source.length) readings.push(reading);
  }
  return { pieces, readings };
}

function neverClosed(text: string): string {
  if (text.startsWith("/*")) return "A comment is never closed, so it may hide a route.";
  if (text.startsWith("/")) return "A regular expression is never closed, so it may hide a route.";
  return "A string is never closed, so it may hide a route.";
}
