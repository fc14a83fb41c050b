// Sorts the lines of a program into its three comments and its code. A learner may edit anywhere,
// so each line is judged by what it is, and all that belongs to no such comment is code.
import { tokensOf } from "../tokens";

/** The lines of each section. A comment's lines have lost their slashes and their heading. */
export type Sections = Record<"about" | "code" | "tryIt" | "nowTry", string[]>;

const HEADING = /^(try\s+it|now\s+try)\s*(?::|$)/i;
const IMPORTS_LAYER = /^import .*"express-servemux/;
const CURL_LINE = /^(\$\s+)?curl\s/;

/** The lines of `source` must end with "\n". */
export function sectionsOf(source: string): Sections {
  const sections: Sections = { about: [], code: [], tryIt: [], nowTry: [] };
  /** The section that a comment line goes on with. */
  let block: keyof Sections = "about";
  /** The closing comment that began last. */
  let closing: "tryIt" | "nowTry" | undefined;

  const lines = [...linesOf(source.trimStart())];
  const endOfOpening = lines.findLastIndex(({ text }) => IMPORTS_LAYER.test(text));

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
    } else if (i < endOfOpening && sections.about.length === 0 && !closing) {
      block = "about"; // some code has been put above the opening comment
      sections.about.push(comment);
    } else if (closing === "tryIt" && isRequest(comment, sections.tryIt)) {
      sections.tryIt.push(comment); // a blank line or some code has cut it off from its heading
    } else {
      sections.code.push(text);
    }
  }
  return sections;
}

function isRequest(comment: string, earlier: string[]): boolean {
  return CURL_LINE.test(comment) || earlier.slice(-1).some((line) => line.endsWith("\\"));
}

/** `comment` is set if the line is only a `//` comment. In a string or in a block comment, none is. */
function* linesOf(source: string): Generator<{ text: string; comment: string | undefined }> {
  const commentStarts = new Set<number>();
  for (const { kind, start } of tokensOf(source)) if (kind === "comment") commentStarts.add(start);

  let start = 0;
  for (const text of source.split("\n")) {
    const isComment = commentStarts.has(start + text.search(/\S/));
    yield { text, comment: isComment ? /^\s*\/\/(.*)$/.exec(text)?.[1]?.trim() : undefined };
    start += text.length + 1;
  }
}
