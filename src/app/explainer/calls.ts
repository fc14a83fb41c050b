// Finds the calls in a program. It knows nothing of routers.
import { isGo } from "../tokens";
import type { Piece } from "./brackets";

export interface Argument {
  /** How it begins in the source. */
  code: string;
  /** Its value, if it is one string literal. */
  literal: string | undefined;
}

export interface Call {
  name: string;
  line: number;
  args: Argument[];
}

/** A name and the calls that follow it, such as `s.router.With(auth).Get("/a", h)`. */
export interface Chain {
  /** All up to the first call: `s.router.With`. */
  name: string;
  /** The part of that which is called on: `router`, or "" for a plain function. */
  receiver: string;
  calls: Call[];
  /** The variable, field or parameter that has this as its value or as its type, or "". */
  owner: string;
  isAwaited: boolean;
  /** The bracket that it stands in. */
  around: Piece | undefined;
}

const CODE_LENGTH = 200;
const MAX_TYPE_PIECES = 30;

/** In the order of the source. A name with no call counts only if it has an owner. */
export function* chainsIn(pieces: Piece[], source: string): Generator<Chain> {
  const hasRawStrings = isGo(source);
  const textAt = (place: number): string | undefined => pieces[place]?.text;
  /** 1 at the place of each word that an earlier word's chain has taken. */
  const taken = new Uint8Array(pieces.length);
  /** In `const app: Express = express()`, the type hands its owner on to the value. */
  let handedOn = { owner: "", to: -1 };

  function chainAt(first: number, { text, around }: Piece): Chain {
    const owner = handedOn.to === first ? handedOn.owner : ownerOf(pieces, first);
    const isAwaited = textAt(first - 1) === "await";
    const chain: Chain = { name: text, receiver: "", calls: [], owner, isAwaited, around };
    let name = text;
    for (let member = first; ;) {
      const { line, last } = pieces[member] as Piece;
      let next = afterTypeArguments(pieces, last + 1);
      if (textAt(next) === "(") {
        chain.calls.push({ name, line, args: argumentsIn(next) });
        next = (pieces[next] as Piece).last + 1;
      }
      if (textAt(next) === "=" && textAt(first - 1) === ":") handedOn = { owner, to: next + 1 };
      if (textAt(next) === "?" || textAt(next) === "!") next++;
      if (textAt(next) === "." && pieces[next + 1]?.kind === "word") member = next + 1;
      else if (textAt(next) === "[") member = next;
      else return chain;
      taken[member] = 1;
      if (chain.calls.length === 0) chain.receiver = name;
      // The name in `app[method]` is not known.
      name = member === next ? "[…]" : (textAt(member) ?? "");
      if (chain.calls.length === 0) chain.name += `.${name}`;
    }
  }

  function argumentsIn(bracket: number): Argument[] {
    const end = Math.min((pieces[bracket] as Piece).last, pieces.length);
    const args: Argument[] = [];
    for (let first = bracket + 1, after = first; first < end; first = ++after) {
      while (after < end && textAt(after) !== ",") after = (pieces[after] as Piece).last + 1;
      if (after > first) args.push(argumentOf(first, after - 1));
    }
    return args;
  }

  function argumentOf(first: number, last: number): Argument {
    const { kind, text, start } = pieces[first] as Piece;
    const ending = pieces[last];
    const end = Math.min(
      ending ? ending.start + ending.text.length : Infinity,
      start + CODE_LENGTH,
    );
    const literal = kind === "string" && first === last ? valueOf(text, hasRawStrings) : undefined;
    return { code: source.slice(start, end), literal };
  }

  for (let first = 0; first < pieces.length; first++) {
    const piece = pieces[first] as Piece;
    if (piece.kind !== "word" || taken[first]) continue;
    const chain = chainAt(first, piece);
    if (chain.calls.length > 0 || chain.owner !== "") yield chain;
  }
}

/** Steps over the `<Params>` in `app.get<Params>(…)`. */
function afterTypeArguments(pieces: Piece[], from: number): number {
  if (pieces[from]?.text !== "<") return from;
  for (let place = from, steps = 0; steps < MAX_TYPE_PIECES; steps++) {
    const piece = pieces[place];
    if (!piece || piece.around !== pieces[from].around) break;
    place = piece.last + 1;
    if (piece.text === ">" && pieces[place]?.text === "(") return place;
  }
  return from;
}

/** The `r` in `r := x`, `r = new x`, `r: x` and `r *x`, where x stands at `place`. */
function ownerOf(pieces: Piece[], place: number): string {
  let i = place - 1;
  for (const between of ["new", "*", "=", ":"]) if (pieces[i]?.text === between) i--;
  const owner = pieces[i];
  const isBeside = i < place - 1 || owner?.line === pieces[place]?.line;
  return owner?.kind === "word" && isBeside ? owner.text : "";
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
