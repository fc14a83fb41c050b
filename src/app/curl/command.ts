// The one reader of curl's arguments. It sorts them, and each of its users decides what to refuse.
import { parseArgs } from "node:util";
import { OPTIONS } from "./options";
import type { Word } from "./shell-words";

export interface CurlOption {
  /** Its long name, without dashes. */
  name: string;
  /** As it was typed, such as "-d" or "--data". */
  typed: string;
  isKnown: boolean;
  /** Its argument, or "". */
  value: string;
  /** The word that the argument is in. That may be the option's own, as in `-XPUT`. */
  word: Word;
}

export interface CurlCommand {
  options: CurlOption[];
  /** The words that belong to no option. */
  urls: Word[];
}

/** `words` are those after "curl". Throws if an option lacks its argument. */
export function readCommand(words: Word[]): CurlCommand {
  const args = words.map(({ value }) => value);
  const { tokens } = parseArgs({ args, options: OPTIONS, strict: false, tokens: true });
  const command: CurlCommand = { options: [], urls: [] };
  for (const token of tokens) {
    // parseArgs takes the second dash of `-s-X` for a `--`.
    if (token.kind === "option-terminator" && args[token.index] !== "--") {
      throw new Error(`write a space between the options in ${args[token.index]}`);
    }
    if (token.kind === "positional") command.urls.push(words[token.index] as Word);
    if (token.kind !== "option") continue;
    const { name, rawName: typed, value, index, inlineValue } = token;
    const isKnown = Object.hasOwn(OPTIONS, name);
    if (isKnown && OPTIONS[name]?.type === "string" && value === undefined) {
      throw new Error(`Option '${typed}' argument missing`);
    }
    const word = words[inlineValue === false ? index + 1 : index] as Word;
    command.options.push({ name, typed, isKnown, value: value ?? "", word });
  }
  return command;
}

/** The options that have one of these names, in the order of the line. */
export function named({ options }: CurlCommand, ...names: string[]): CurlOption[] {
  return options.filter(({ name }) => names.includes(name));
}

/** `origin` is all before the path, and `target` the path with its query. curl sends no fragment. */
export function splitURL(url: string): { origin: string; target: string } {
  const [, origin = "", rest = ""] = /^((?:[a-z]+:\/\/)?[^/?#]*)([^#]*)/i.exec(url) ?? [];
  return { origin, target: rest.startsWith("/") ? rest : `/${rest}` };
}

/** Throws if `text`, a part of a URL, has a character that `forbidden` matches. */
export function assertEscaped(text: string, forbidden: RegExp): void {
  const [found] = forbidden.exec(text) ?? [];
  if (found) throw new Error(`in a URL, write "${found}" as ${encodeURIComponent(found)}`);
}
