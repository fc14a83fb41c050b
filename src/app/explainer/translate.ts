// Turns a path of another router into the path of the mux that means the same.
import { checkLength, quoted } from "./reading";
import {
  CHI_FORMS,
  COLON_FORMS,
  type Form,
  GORILLA_FORMS,
  lackFor,
  lackForOther,
  pathOf,
  type Wildcard,
  wildcardIn,
} from "./wildcards";

/** "express" stands for every router that writes `:id`. */
export type Dialect = "express" | "chi" | "gorilla";

/** Each with the marks that it does not take as plain text. */
const DIALECTS: Record<Dialect, { forms: Form[]; special: RegExp }> = {
  express: { forms: COLON_FORMS, special: /[:*?+()[\]{}\\]/ },
  chi: { forms: CHI_FORMS, special: /[*{}]/ },
  gorilla: { forms: GORILLA_FORMS, special: /[{}]/ },
};

/** With `isPrefix`, a path that ends in a slash takes all below it, as in the mux. */
export function translate(
  path: string,
  dialect: Dialect,
  isPrefix = false,
): { path: string } | { fault: string } {
  checkLength(path.length);
  if (path === "*") return { path: "/" };
  if (!path.startsWith("/")) return { fault: `The path ${quoted(path)} does not begin with "/".` };
  if (isPrefix && !path.endsWith("/")) {
    return { fault: `Go has no prefix that ends within a segment, as ${quoted(path)} does.` };
  }
  const { forms, special } = DIALECTS[dialect];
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
