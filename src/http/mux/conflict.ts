import { escapePath } from "../formats/url";
import { accepts, coversMethod, type Pattern, type Segment } from "./pattern";
import type { Route } from "./tree";

/** How the requests of one pattern stand to those of another. Hosts are not considered. */
export type Relation = "disjoint" | "same" | "narrower" | "wider" | "crossing";

export function compareMethods(a: Pattern, b: Pattern): Relation {
  if (a.method === b.method) return "same";
  if (coversMethod(a.method, b.method)) return "wider";
  return coversMethod(b.method, a.method) ? "narrower" : "disjoint";
}

export function comparePaths(a: readonly Segment[], b: readonly Segment[]): Relation {
  let relation: Relation = "same";
  for (let i = 0; i < a.length && relation !== "disjoint"; i++) {
    const [mine, theirs] = [a[i], b[i]];
    if (!mine || !theirs) return "disjoint";
    relation = combine(relation, compareSegments(mine, theirs));
    if (mine.kind === "rest" || theirs.kind === "rest") return relation;
  }
  return a.length === b.length ? relation : "disjoint";
}

function compareSegments(a: Segment, b: Segment): Relation {
  if (a.kind === "rest") return b.kind === "rest" ? "same" : "wider";
  if (b.kind === "rest") return "narrower";
  if (a.kind === "wildcard" && b.kind === "wildcard") return "same";
  if (a.kind === "literal" && accepts(b, a.bytes)) {
    return b.kind === "literal" ? "same" : "narrower";
  }
  return b.kind === "literal" && accepts(a, b.bytes) ? "wider" : "disjoint";
}

/** The relation of two wholes, from the relations of their parts. */
function combine(a: Relation, b: Relation): Relation {
  if (a === "disjoint" || b === "disjoint") return "disjoint";
  if (a === "same" || a === b) return b;
  return b === "same" ? a : "crossing";
}

function compare(a: Pattern, b: Pattern): Relation {
  return combine(compareMethods(a, b), comparePaths(a.segments, b.segments));
}

/** Two patterns conflict if some request matches both and neither is the more specific. */
export function conflicts(a: Pattern, b: Pattern): boolean {
  return a.host === b.host && ["same", "crossing"].includes(compare(a, b));
}

/** Says which two routes conflict, over what request, and what to do about it. */
export function describeConflict(added: Route, existing: Route): string {
  const [a, b] = [added.pattern, existing.pattern];
  const [nameA, nameB] = [JSON.stringify(a.text), JSON.stringify(b.text)];
  const method = compareMethods(a, b) === "wider" ? b.method : a.method;
  const request = `${method || "GET"} ${a.host}${sharedPath(a.segments, b.segments)}`;
  const opening =
    `pattern ${nameA} (${added.registeredAt}) conflicts with ` +
    `pattern ${nameB} (${existing.registeredAt}): both match ${JSON.stringify(request)}`;

  if (compare(a, b) === "same") {
    return `${opening}, and all the same other requests. Remove one, or change its method or path.`;
  }
  if (comparePaths(a.segments, b.segments) === "crossing") {
    return (
      `${opening}, and each also matches paths that the other does not. ` +
      "Change a wildcard to a literal, or give one of them a prefix of its own."
    );
  }
  const [byMethod, byPath] = compareMethods(a, b) === "narrower" ? [nameA, nameB] : [nameB, nameA];
  return (
    `${opening}, and neither is more specific: ${byMethod} has the narrower method, ` +
    `but ${byPath} has the narrower path. Give ${byPath} the method ${method} too, ` +
    `if it needs no other method. Or drop the method from ${byMethod}.`
  );
}

/** A path that two overlapping patterns both match. */
function sharedPath(a: readonly Segment[], b: readonly Segment[]): string {
  const [longer, shorter] = a.length < b.length ? [b, a] : [a, b];
  const parts = longer.map((segment, i) => {
    const other = shorter[i];
    const narrower = other && compareSegments(other, segment) === "narrower" ? other : segment;
    if (narrower.kind === "rest") return "";
    const bytes = narrower.kind === "literal" ? narrower.bytes : "x";
    return escapePath(bytes)
      .replaceAll("/", "%2F")
      .replace(/^\.(?=\.?$)/, "%2E");
  });
  return "/" + parts.join("/");
}
