// Splits a command into words, as a Unix shell does. It refuses what only a real shell could do.

export interface Word {
  /** What the program gets. */
  value: string;
  /** As it stands in the line, with its quotes. */
  written: string;
}

const SINGLE_QUOTED = `'[^']*'`;
const DOUBLE_QUOTED = String.raw`"(?:\\.|[^"\\])*"`;
const ESCAPED = String.raw`\\.`;
/** A word is made of such pieces. The last kind is any one character but a blank. */
const PIECE = new RegExp([SINGLE_QUOTED, DOUBLE_QUOTED, ESCAPED, "[^ \\t]"].join("|"), "g");
const WORD = new RegExp(`(?:${PIECE.source})+`, "g");

/** Outside quotes, these make a pipe, a redirection, a variable, a list of words and the like. */
const SPECIAL = "|&;<>()$`{}";

/** Throws if a shell would do more with the line than to run one program with these words. */
export function splitWords(line: string): Word[] {
  const words: Word[] = [];
  for (const written of line.match(WORD) ?? []) {
    if (written.startsWith("#")) break; // a comment
    if (written.startsWith("~")) throw needsQuotes("~");
    words.push({ written, value: written.replace(PIECE, valueOf) });
  }
  return words;
}

function valueOf(piece: string): string {
  if (piece.length === 1) return plainCharacter(piece);
  if (piece.startsWith("\\")) return piece.slice(1);
  const inside = piece.slice(1, -1);
  return piece.startsWith("'") ? inside : insideDoubleQuotes(inside);
}

function plainCharacter(character: string): string {
  if (`'"`.includes(character)) throw new Error(`a ${character} is never closed`);
  if (character === "\\") throw new Error("nothing follows the last \\");
  if (SPECIAL.includes(character)) throw needsQuotes(character);
  return character;
}

/** There a shell still acts on `$` and the backtick, and a backslash escapes only four characters. */
function insideDoubleQuotes(text: string): string {
  return text.replace(/\\([$`"\\])|[$`]/g, (found, escaped?: string) => {
    if (escaped === undefined) throw needsQuotes(found);
    return escaped;
  });
}

function needsQuotes(character: string): Error {
  return new Error(`a shell acts on ${character}; to send it as text, put it in single quotes`);
}
