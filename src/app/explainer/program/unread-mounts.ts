// Lists a mount that was not read. Express adds middleware with the same `use`, and that is listed
// in other words, and less often.
import type { Argument, Chain, Code, Link } from "../calls/calls";
import type { Names } from "../calls/names";
import { NAMES_A_ROUTER, OWN_MIDDLEWARE } from "../routers/kinds";
import type { Findings, Mount } from "./findings";

/** A path to one of the program's own files, or an alias for one. */
const OWN_FILE = /^([./#~]|@\/)/;
/** As in `limiter = rateLimit()`, where `rateLimit = require(…)`. */
const MAX_VARIABLES = 5;

/** `parts` could not be followed. If one may be either, a prefix makes it a router. */
export function listMount(
  { line, name, args }: Mount,
  parts: Argument[],
  found: Findings,
  names: Names,
): void {
  const guesses = parts.map((part) => guessAt(part, found.code, names));
  const isPlain = ({ code }: Argument): boolean => !code.includes("(");
  // In `app.use(x, y)`, x may be a prefix.
  const hasPrefix = args.length > 1 && args.slice(0, 1).some(isPlain);
  const isRouter =
    name !== "use" || guesses.includes("router") || (hasPrefix && guesses.includes("either"));
  found.markUnread(line, isRouter ? "routes" : "middleware");
  found.mayHideAWay ||=
    isRouter || parts.some((part, i) => guesses[i] === "either" && isPlain(part));
}

/** What an argument of `use` seems to be, if it leads to none of the paste's routers. */
function guessAt(part: Argument, code: Code, names: Names): "middleware" | "router" | "either" {
  if (names.isFunction(part) || OWN_MIDDLEWARE.test(part.code)) return "middleware";
  const source = sourceOf(code.valueAt(part.first), code, names);
  if (NAMES_A_ROUTER.test(`${part.code} ${source ?? ""}`)) return "router";
  return source === undefined || OWN_FILE.test(source) ? "either" : "middleware";
}

/** The package or the file that a value, or the function that has made it, comes from. */
function sourceOf(value: Chain | undefined, code: Code, names: Names): string | undefined {
  for (let chain = value, steps = 0; chain && steps < MAX_VARIABLES; steps++) {
    const first = chain.links[0] as Link;
    if (first.name === "require") return code.argumentsOf(first)[0]?.literal;
    const given = names.uses[chain.first]?.value;
    if (given === undefined) return names.importedFrom.get(first.name);
    chain = code.valueAt(given);
  }
  return undefined;
}
