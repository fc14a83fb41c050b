// What the explainer makes of a line: a pattern, or the reason why it has none. And its limits.

export const MAX_PATTERNS = 200;
/** Of one pattern, and of a request's method or URL. */
const MAX_LENGTH = 1000;

/** Thrown as soon as a paste is known to be past a limit, so that no more work is done on it. */
export class Refusal extends Error {}

/** `what` is in the plural, such as "patterns". */
export function checkLimit(count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new Refusal(`The explainer takes at most ${limit} ${what}, and this has more.`);
}

export function checkCount(patterns: number): void {
  checkLimit(patterns, MAX_PATTERNS, "patterns");
}

export function checkLength(length: number, what = "A pattern"): void {
  if (length <= MAX_LENGTH) return;
  throw new Refusal(`${what} can be at most ${MAX_LENGTH} characters long.`);
}

export interface PatternLine {
  /** Its number in the input, blank lines included. */
  line: number;
  pattern: string;
  /** Whether a lower-case method was raised. In code, it would not have been. */
  methodWasRaised?: boolean;
}

export interface UnreadLine {
  line: number;
  /** Whole sentences. */
  fault: string;
  /** Another line that the fault names. */
  rival?: number;
}

/** A part of a report. `lines` are those that it names, since its text also holds the user's own. */
export interface Sentence {
  text: string;
  lines: number[];
}

export function sentence(text: string, ...lines: (number | undefined)[]): Sentence {
  return { text, lines: lines.filter((line) => line !== undefined) };
}

export type Reading = PatternLine | UnreadLine;

/** A user's text within a message, in quotes, on one line and not too long. */
export function quoted(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  return `"${short.replace(/\s+/g, " ")}"`;
}
