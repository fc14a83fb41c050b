// Pairs up a program's brackets, and takes out the bare patterns that stand among its code.
// A paste is often a few lines from a file, so a bracket need not be closed.
import { needsValue, type Token, tokensOf } from "../tokens";
import { isMeantAsPattern, readBareLine, unquote } from "./bare-lines";
import type { Reading } from "./reading";

/** A token of the code. Places are indexes in the list of all pieces. */
export interface Piece extends Token {
  line: number;
  /** Its own place, or for an opening bracket that of its partner. Infinity if it has none. */
  last: number;
  /** The bracket that it stands in. */
  around: Piece | undefined;
}

export function piecesOf(source: string): { pieces: Piece[]; readings: Reading[] } {
  const pieces: Piece[] = [];
  const readings: Reading[] = [];
  /** Each with the bracket that makes it an item of a list instead, if that bracket is closed. */
  const quotedLines: [Reading, Piece | undefined][] = [];
  const lastCommentEnd = source.replaceAll("/*/", "   ").lastIndexOf("*/");
  let around: Piece | undefined;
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
      const piece: Piece = { kind, text, start, line, last: pieces.length, around };
      if (kind === "mark" && "([{".includes(text)) {
        piece.last = Infinity;
        around = piece;
      } else if (kind === "mark" && ")]}".includes(text) && around) {
        around.last = pieces.length;
        around = around.around;
      }
      pieces.push(piece);
      // Outside all brackets, a comma or a colon ends a pasted line or a heading.
      isValueDue = needsValue(token) && (around !== undefined || !",:".includes(text));
    }
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) line++;
  }
  for (const [reading, bracket] of quotedLines) {
    if (!bracket || bracket.last === Infinity) readings.push(reading);
  }
  return { pieces, readings };
}

function neverClosed(text: string): string {
  if (text.startsWith("/*")) return "A comment is never closed, so it may hide a route.";
  if (text.startsWith("/")) return "A regular expression is never closed, so it may hide a route.";
  return "A string is never closed, so it may hide a route.";
}
