import { comparePaths, conflicts } from "./conflict";
import type { Pattern, Segment } from "./pattern";
import { getOrAdd, type Route } from "./tree";

/**
 * Finds a conflict without comparing a new pattern to every route.
 *
 * Routes are grouped by shape: where their literals and wildcards stand. Two patterns can overlap
 * only if they agree wherever both are literal. So each group is hashed by those positions, and
 * the cost of a check grows with the number of shapes, not of routes.
 */
export class ConflictIndex {
  readonly #groups = new Map<string, Group>();

  findConflict(pattern: Pattern): Route | undefined {
    const shape = shapeOf(pattern);
    for (const group of this.#groups.values()) {
      const candidates = group.candidates(pattern, shape);
      const found = candidates.find((route) => conflicts(pattern, route.pattern));
      if (found) return found;
    }
    return undefined;
  }

  add(route: Route): void {
    const { pattern } = route;
    const kinds = shapeOf(pattern).map((s) => (s.kind === "literal" ? s.bytes : s.kind[0]));
    const key = `${pattern.method === ""} ${kinds.join()}`;
    getOrAdd(this.#groups, key, () => new Group(pattern)).routes.push(route);
  }
}

/** Comparing this many directly costs less than a table does. */
const FEW_ROUTES = 4;

type Table = { size: number; buckets: Map<string, Route[]> };
const newTable = (): Table => ({ size: 0, buckets: new Map() });

class Group {
  readonly routes: Route[] = [];
  readonly #shape: Segment[];
  readonly #sample: Literals;
  /** A hash table for each set of positions that has been asked about, filled on demand. */
  readonly #tables = new Map<string, Table>();

  constructor(sample: Pattern) {
    this.#shape = shapeOf(sample);
    this.#sample = literalsOf(sample);
  }

  /** The routes that might conflict with `pattern`, whose shape is `shape`. */
  candidates(pattern: Pattern, shape: Segment[]): Route[] {
    if (this.routes.length <= FEW_ROUTES) return this.routes;
    if (comparePaths(shape, this.#shape) === "disjoint") return [];
    const positions = literalsOf(pattern).flatMap((literal, i) =>
      literal === undefined || this.#sample[i] === undefined ? [] : [i],
    );
    const hash = (of: Pattern): string => {
      const literals = literalsOf(of);
      return positions.map((i) => literals[i]).join("/");
    };
    const table = getOrAdd(this.#tables, positions.join(), newTable);
    for (const route of this.routes.slice(table.size)) {
      getOrAdd(table.buckets, hash(route.pattern), (): Route[] => []).push(route);
    }
    table.size = this.routes.length;
    return table.buckets.get(hash(pattern)) ?? [];
  }
}

type Literals = (string | undefined)[];

/** Host, method and segments, with undefined for each that is open. HEAD overlaps GET. */
function literalsOf({ host, method, segments }: Pattern): Literals {
  const path = segments.map((segment) => (segment.kind === "literal" ? segment.bytes : undefined));
  return [host, method === "HEAD" ? "GET" : method || undefined, ...path];
}

/** The segments with their names and literals blanked out. `{$}` stays what it is. */
function shapeOf(pattern: Pattern): Segment[] {
  return pattern.segments.map((segment) =>
    segment.kind === "literal"
      ? { kind: "literal", bytes: segment.bytes && "x" }
      : { kind: segment.kind, name: "" },
  );
}
