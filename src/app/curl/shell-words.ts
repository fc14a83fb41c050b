// Splits a command into words, as a Unix shell does. It marks what only a real shell could do.

export interface Word {
  /** What the program gets, unless the word is unclear. */
  value: string;
  /** As it stands in the line, with its quotes. */
  written: string;
  /** Its first character that a shell acts on, such as the `$` of a variable. */
  unclear: string | undefined;
}

const SINGLE_QUOTED = `'[^']*'`;
const DOUBLE_QUOTED = String.raw`"(?:\\.|[^"\\])*"`;
const ESCAPED = String.raw`\\.`;
/** `$(command)`, a command in backticks, or bash's `$'text'`. */
const EXPANDED = String.raw`\$\([^)]*\)|\x60[^\x60]*\x60|\$'(?:\\.|[^'\\])*'`;
const PIECES = [SINGLE_QUOTED, DOUBLE_QUOTED, ESCAPED, EXPANDED].join("|");
/** A word is made of such pieces. The last kind is any one character that does not end a word. */
const PIECE = new RegExp(`${PIECES}|[^ \\t\\n|;]`, "gs");
const WORD = new RegExp(`(?:${PIECE.source})+|[|;]`, "gs");

/** Outside quotes, these make a pipe, a redirection, a variable, a list of words and the like. */
const SPECIAL = "|&;<>()$`{}";

/** A `|` or a `;` is a word of its own. Throws if a quote is never closed. */
export function splitWords(line: string): Word[] {
  const words: Word[] = [];
  for (const written of line.match(WORD) ?? []) {
    if (written.startsWith("#")) break; // a comment
    const pieces = (written.match(PIECE) ?? [written]).map(read);
    const unclear = written.startsWith("~") ? "~" : pieces.find((one) => one.unclear)?.unclear;
    words.push({ written, value: pieces.map(({ value }) => value).join(""), unclear });
  }
  return words;
}

/** Throws if a shell would do more with the word than to pass it on. */
export function assertClear({ unclear }: Word): void {
  if (unclear === undefined) return;
  throw new Error(`a shell acts on ${unclear}; to send it as text, put it in single quotes`);
}

function read(piece: string): Omit<Word, "written"> {
  const first = piece.charAt(0);
  if (SPECIAL.includes(first)) return { value: piece, unclear: first };
  if (piece === "\\") throw new Error("nothing follows the last \\");
  if (piece === "'" || piece === '"') throw new Error(`a ${piece} is never closed`);
  if (first === '"') return insideDoubleQuotes(piece.slice(1, -1));
  const value = first === "'" ? piece.slice(1, -1) : first === "\\" ? piece.slice(1) : piece;
  return { value, unclear: undefined };
}

/** There a shell still acts on `$` and the backtick, and a backslash escapes only four characters. */
function insideDoubleQuotes(text: string): Omit<Word, "written"> {
  let unclear: string | undefined;
  const value = text.replace(/\\([$`"\\])|[$`]/g, (found, escaped?: string) => {
    if (escaped === undefined) unclear ??= found;
    return escaped ?? found;
  });
  return { value, unclear };
}
