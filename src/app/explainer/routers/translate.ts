// Turns a path of another router into the path of the mux that means the same.
import { quoted } from "../reading";
import type { Dialect } from "./kinds";
import { lackFor, lackForOther, pathOf, type Wildcard, wildcardIn } from "./wildcards";

/** With `isPrefix`, a path that ends in a slash takes all below it, as in the mux. */
export function translate(
  path: string,
  { forms, special }: Dialect,
  isPrefix: boolean,
): { path: string } | { fault: string } {
  if (!path.startsWith("/")) return { fault: `The path ${quoted(path)} does not begin with "/".` };
  if (isPrefix && !path.endsWith("/")) {
    return { fault: `Go has no prefix that ends within a segment, as ${quoted(path)} does.` };
  }
  const written = path.split("/");
  const segments: (string | Wildcard)[] = [];
  for (const [i, segment] of written.entries()) {
    const wildcard = wildcardIn(segment, forms);
    const isLast = i === written.length - 1;
    if (wildcard?.extra) return { fault: `${lackFor(segment, wildcard.extra)}.` };
    if (wildcard?.isRest && !isLast) return { fault: `${lackFor(segment, "middle")}.` };
    if (!wildcard && special.test(segment)) return { fault: `${lackForOther(segment)}.` };
    segments.push(wildcard ?? (isLast && segment === "" && !isPrefix ? "{$}" : segment));
  }
  return { path: pathOf(segments) };
}
