// Sorts the lines of a program into its three comments and its code. A learner may edit anywhere,
// so each line is judged by what it is, and all that belongs to no such comment is code.
import { tokensOf } from "../tokens";

/** The lines of each section. A comment's lines have lost their slashes and their heading. */
export type Sections = Record<"about" | "code" | "tryIt" | "nowTry", string[]>;

interface Line {
  text: string;
  /** Set if the line is only a `//` comment. In a string or in a block comment, no line is. */
  comment: string | undefined;
}

const HEADING = /^(try\s+it|now\s+try)\s*(?::|$)/i;
const IMPORT = /^\s*import\b/;
/** An import of the layer, or the last line of one. */
const IMPORTS_LAYER = /^\s*(import\b|\}).*["']express-servemux/;
/** The import that each lesson comes with. A learner may add others, above it or below it. */
const IMPORTS_WHOLE_LAYER = /^\s*import \* as \w+ from ["']express-servemux["']/;
const CURL_LINE = /^(\$\s+)?curl\s/;

/** The lines of `source` must end with "\n". */
export function sectionsOf(source: string): Sections {
  const sections: Sections = { about: [], code: [], tryIt: [], nowTry: [] };
  /** The section that a comment line goes on with. */
  let block: keyof Sections = "code";
  /** The closing comment that began last. */
  let closing: "tryIt" | "nowTry" | undefined;

  const lines = [...linesOf(source.trimStart())];
  const description = startOfDescription(lines);

  for (const [i, { text, comment }] of lines.entries()) {
    const heading = HEADING.exec(comment ?? "");
    if (comment === undefined) {
      block = "code";
      sections.code.push(text);
    } else if (heading) {
      block = closing = /^try/i.test(heading[0]) ? "tryIt" : "nowTry";
      sections[block].push(comment.slice(heading[0].length));
      while (sections.code.at(-1)?.trim() === "") sections.code.pop(); // the gap above it
    } else if (block !== "code") {
      sections[block].push(comment);
    } else if (i === description) {
      block = "about";
      sections.about.push(comment);
    } else if (closing === "tryIt" && isRequest(comment, sections.tryIt)) {
      sections.tryIt.push(comment); // a blank line or some code has cut it off from its heading
    } else {
      sections.code.push(text);
    }
  }
  return sections;
}

/**
 * A learner may put code above the description, and that code may have a comment too. So this takes
 * the last opening comment that stands directly above an import, or else the first one.
 */
function startOfDescription(lines: Line[]): number | undefined {
  const starts = openingComments(lines);
  const isAboveImport = (start: number): boolean => {
    const below = lines.slice(start).find(({ comment }) => comment === undefined);
    return IMPORT.test(below?.text ?? "");
  };
  return starts.findLast(isAboveImport) ?? starts[0];
}

/** Where each comment begins that is above the lesson's import of the layer, or on the first line. */
function openingComments(lines: Line[]): number[] {
  const whole = lines.findIndex(({ text }) => IMPORTS_WHOLE_LAYER.test(text));
  const end = whole >= 0 ? whole : lines.findLastIndex(({ text }) => IMPORTS_LAYER.test(text));
  const starts: number[] = [];
  for (const [i, { comment }] of lines.slice(0, Math.max(end, 1)).entries()) {
    if (comment === undefined) continue;
    if (HEADING.test(comment)) break;
    if (lines[i - 1]?.comment === undefined) starts.push(i);
  }
  return starts;
}

function isRequest(comment: string, earlier: string[]): boolean {
  return CURL_LINE.test(comment) || earlier.slice(-1).some((line) => line.endsWith("\\"));
}

function* linesOf(source: string): Generator<Line> {
  const commentStarts = new Set<number>();
  for (const { kind, start } of tokensOf(source)) if (kind === "comment") commentStarts.add(start);

  let start = 0;
  for (const text of source.split("\n")) {
    const isComment = commentStarts.has(start + text.search(/\S/));
    yield { text, comment: isComment ? /^\s*\/\/(.*)$/.exec(text)?.[1]?.trim() : undefined };
    start += text.length + 1;
  }
}
