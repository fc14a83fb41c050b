// Reads chains of calls, and their arguments. It knows no router.
// Nothing is kept for a chain, so a large program costs little more than its pieces.
import { isGo } from "../../tokens";
import type { Pieces } from "./brackets";

/** One name of a chain. The name in `app[method]` is not known, and that of `f(a)(b)` is "". */
export interface Link {
  name: string;
  line: number;
  /** The place of its "(", or of the "{" in Go's `Server{…}`. Undefined if it is not called. */
  bracket: number | undefined;
}

/** A name and all that follows it, such as `s.router.With(auth).Get("/a", h)`. */
export interface Chain {
  first: number;
  last: number;
  links: Link[];
  /** The index of the first link that is called, or the number of links if none is. */
  firstCall: number;
  /** All up to the first call, such as `s.router.With` or `new ServeMux`. */
  name: string;
}

export interface Argument {
  /** Where its value begins. */
  first: number;
  /** The `a` of `a: 1` between braces, or "". */
  key: string;
  /** How the value begins in the source. */
  code: string;
  /** The value, if it is one string literal. */
  literal: string | undefined;
}

const CODE_LENGTH = 200;
const MAX_LINKS = 1000;
const MAX_ARGUMENTS = 100;
export const MAX_TYPE_PIECES = 30;

/** A program's pieces. A place is an index in them. */
export class Code {
  readonly length: number;
  readonly isGo: boolean;
  readonly #pieces: Pieces;
  readonly #source: string;

  constructor(pieces: Pieces, source: string) {
    this.length = pieces.texts.length;
    this.isGo = isGo(source);
    this.#pieces = pieces;
    this.#source = source;
  }

  textAt(place: number): string {
    return this.#has(place) ? (this.#pieces.texts[place] as string) : "";
  }

  lineAt(place: number): number {
    return this.#pieces.lines[place] ?? 0;
  }

  isWord(place: number): boolean {
    return this.#has(place) && this.#pieces.kinds[place] === "word";
  }

  /** The next place, but past the partner of an opening bracket. */
  after(place: number): number {
    return (this.#has(place) ? (this.#pieces.lasts[place] as number) : place) + 1;
  }

  /** The place of the bracket that it stands in, or -1. */
  around(place: number): number {
    return this.#pieces.arounds[place] ?? -1;
  }

  beginsLine(place: number): boolean {
    return this.lineAt(place) !== this.lineAt(place - 1);
  }

  touchesPrevious(place: number): boolean {
    return this.#endOf(place - 1) === this.#pieces.starts[place];
  }

  isArrow(place: number): boolean {
    return this.textAt(place) === "=" && this.textAt(place + 1) === ">";
  }

  isAssignment(place: number): boolean {
    return this.textAt(place) === "=" && this.textAt(place + 1) !== "=" && !this.isArrow(place);
  }

  /** A word must stand at `first`. */
  chainAt(first: number): Chain {
    const links: Link[] = [];
    const words: string[] = [];
    let firstCall = 0;
    let next = first;
    for (let member: number | undefined = first; member !== undefined;) {
      const link = this.#linkAt(member);
      if (links.push(link) === firstCall + 1) {
        words.push(link.name);
        if (link.bracket === undefined) firstCall++;
      }
      next = this.after(link.bracket ?? member);
      member = links.length < MAX_LINKS ? this.#memberAt(next) : undefined;
    }
    const dotted = words.length > 1 ? words.join(".") : this.textAt(first);
    const name = this.textAt(first - 1) === "new" ? `new ${dotted}` : dotted;
    return { first, last: next - 1, links, firstCall, name };
  }

  /** Whether the program waits for its result, with `await` or with `then`. */
  isAwaited({ first, links, firstCall }: Chain): boolean {
    const hasThen = links.slice(firstCall).some(({ name }) => name === "then");
    return hasThen || this.textAt(first - 1) === "await";
  }

  /** All chains, bracket by bracket, also one that goes on after a bracket, as in `(a as B).c()`. */
  *everyChain(): Generator<Chain> {
    for (let bracket = -1; bracket < this.length; bracket++) {
      const end = bracket < 0 ? this.length : Math.min(this.after(bracket) - 1, this.length);
      for (let place = bracket + 1; place < end;) {
        const chain = this.isWord(place) ? this.chainAt(place) : undefined;
        if (chain) yield chain;
        place = chain ? chain.last + 1 : this.after(place);
      }
    }
  }

  /** Steps over a `&`, `new` or `await` at the start of a value. */
  afterSign(place: number): number {
    return /^(&|new|await)$/.test(this.textAt(place)) ? place + 1 : place;
  }

  /** The chain that the value at `place` begins with, if it does. */
  leadingChain(place: number): Chain | undefined {
    const first = this.afterSign(place);
    return this.isWord(first) ? this.chainAt(first) : undefined;
  }

  /** The value at `place`, if it is one chain and no more. In `a = b = c`, that of `a` is `c`. */
  valueAt(place: number): Chain | undefined {
    let chain = this.leadingChain(place);
    if (chain && this.isAssignment(chain.last + 1)) chain = this.leadingChain(chain.last + 2);
    if (!chain) return undefined;
    const next = chain.last + 1;
    const text = this.textAt(next);
    const ends = /^([,;)\]}!]|as|satisfies|)$/.test(text);
    return ends || (this.beginsLine(next) && !"?|&".includes(text)) ? chain : undefined;
  }

  argumentsOf({ bracket }: Link): Argument[] {
    return bracket === undefined ? [] : this.itemsIn(bracket);
  }

  /** What stands between the commas of a bracket. */
  itemsIn(bracket: number): Argument[] {
    const end = Math.min(this.after(bracket) - 1, this.length);
    const hasKeys = this.textAt(bracket) === "{";
    const items: Argument[] = [];
    for (let first = bracket + 1, after = first; first < end; first = ++after) {
      while (after < end && this.textAt(after) !== ",") after = this.after(after);
      if (after > first) items.push(this.#item(first, after - 1, hasKeys));
      if (items.length === MAX_ARGUMENTS) break;
    }
    return items;
  }

  /** Steps over the `<Params>` in `app.get<Params>(…)`. */
  afterTypeArguments(from: number): number {
    if (this.textAt(from) !== "<") return from;
    for (let place = from, steps = 0; steps < MAX_TYPE_PIECES; steps++) {
      if (this.around(place) !== this.around(from)) break;
      place = this.after(place);
      if (this.textAt(place - 1) === ">" && this.textAt(place) === "(") return place;
    }
    return from;
  }

  #has(place: number): boolean {
    return place >= 0 && place < this.length;
  }

  /** Where a piece ends in the source. */
  #endOf(place: number): number {
    const start = this.#has(place) ? (this.#pieces.starts[place] as number) : Infinity;
    return start + this.textAt(place).length;
  }

  #linkAt(member: number): Link {
    const line = this.lineAt(member);
    if (this.textAt(member) === "(") return { name: "", line, bracket: member };
    const isWord = this.isWord(member);
    const opening = this.afterTypeArguments(this.after(member));
    const mark = this.textAt(opening);
    const isCalled = mark === "(" || (mark === "{" && isWord && this.touchesPrevious(opening));
    return {
      name: isWord ? this.textAt(member) : "[…]",
      line,
      bracket: isCalled ? opening : undefined,
    };
  }

  /** Where the next link of a chain is named, if one follows at `place`. */
  #memberAt(place: number): number | undefined {
    const next = this.textAt(place) === "?" || this.textAt(place) === "!" ? place + 1 : place;
    const mark = this.textAt(next);
    if (mark === ".") return this.isWord(next + 1) ? next + 1 : undefined;
    return (mark === "[" || mark === "(") && this.touchesPrevious(next) ? next : undefined;
  }

  #item(begin: number, last: number, hasKeys: boolean): Argument {
    const isNamed = hasKeys && this.textAt(begin + 1) === ":" && begin + 1 < last;
    const first = isNamed ? begin + 2 : begin;
    // In JavaScript, `{ a }` is short for `{ a: a }`.
    const key = isNamed || (hasKeys && begin === last && !this.isGo) ? this.textAt(begin) : "";
    const start = this.#pieces.starts[first] ?? 0;
    const code = this.#source.slice(start, Math.min(this.#endOf(last), start + CODE_LENGTH));
    const isLiteral = first === last && this.#pieces.kinds[first] === "string";
    const literal = isLiteral ? valueOf(this.textAt(first), this.isGo) : undefined;
    return { first, key, code, literal };
  }
}

/** Undefined for a string with a line break or a rare escape, which no path has. */
function valueOf(written: string, hasRawStrings: boolean): string | undefined {
  const inside = written.slice(1, -1);
  if (inside.includes("\n")) return undefined;
  if (!inside.includes("\\") || (hasRawStrings && written.startsWith("`"))) return inside;
  const asJSON = inside.replace(/\\(['`])|\\.|"/g, (found, quote?: string) => {
    return quote ?? (found === '"' ? '\\"' : found);
  });
  try {
    return JSON.parse(`"${asJSON}"`) as string;
  } catch {
    return undefined;
  }
}
