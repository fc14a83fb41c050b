// Makes the table of each router: its own routes and those of its groups, as patterns of a mux.
// A router that is only the handler of a route is no group. It keeps a table of its own.
import { type Findings, type Group, MOUNT, type Route, type Router, type Target } from "./findings";
import {
  checkCount,
  checkLength,
  checkLimit,
  quoted,
  Refusal,
  type PatternLine,
  type UnreadLine,
} from "../reading";
import type { Kind } from "../routers/kinds";
import type { Start } from "./serving";
import { translate } from "../routers/translate";

export interface Row extends PatternLine {
  target: Target | undefined;
  isMount: boolean | undefined;
  /** The code that must run for it to be there: its own call, and the mounts of its router. */
  addedAt: { line: number; place: number }[];
}

export interface Table {
  router: Router;
  rows: Row[];
  faults: UnreadLine[];
  /** The kinds of router whose routes were translated for it. */
  translated: Set<Kind>;
}

/** A short paste can mount each router twice in the next. */
const MAX_GROUPS = 5000;

export class Tables {
  /** The routers that are no group of another. */
  readonly tops: Router[];
  readonly #found: Findings;
  readonly #tables = new Map<Router, Table>();
  readonly #placed = new Set<Router>();
  /** The groups that #fill is inside of, outermost first, each with the router that has it. */
  readonly #way: (Group & { owner: Router })[] = [];
  readonly #counts = { routes: 0, groups: 0 };

  constructor(found: Findings) {
    this.#found = found;
    this.tops = found.routers.filter(({ parent }) => !parent);
  }

  build(starts: Start[]): Map<Router, Table> {
    const { loose, routers } = this.#found;
    const first = (starts.find(({ router }) => !router.isEmpty) ?? starts[0])?.router;
    if (first !== loose && !loose.isEmpty) first?.addGroup("", loose);
    for (const router of [...starts.map(({ router }) => router), ...this.tops]) this.#add(router);
    // Those that are left are groups of each other.
    for (const router of routers) if (!this.#placed.has(router)) this.#add(router);
    // A Map goes on with what is added while it is read.
    for (const { rows } of this.#tables.values()) {
      for (const { target } of rows) if (target?.router) this.#add(target.router);
    }
    return this.#tables;
  }

  #add(router: Router): void {
    if (this.#tables.has(router)) return;
    const table: Table = { router, rows: [], faults: [], translated: new Set() };
    this.#tables.set(router, table);
    this.#fill(table, router, "", new Map());
    table.rows.sort((a, b) => a.line - b.line);
  }

  /** `seen` has the prefixes under which each router is already in the table. */
  #fill(table: Table, router: Router, prefix: string, seen: Map<Router, Set<string>>): void {
    if (this.#closesRing(router)) return;
    const prefixes = seen.get(router) ?? new Set();
    if (prefixes.has(prefix)) return;
    seen.set(router, prefixes.add(prefix));
    if (!this.#placed.has(router)) for (const fault of router.faults) table.faults.push(fault);
    this.#placed.add(router);

    const counts = this.#counts;
    for (const route of router.routes) {
      checkCount(++counts.routes);
      checkLength(prefix.length + route.path.length);
      addRows(table, route, prefix, this.#addedAt(route));
    }
    for (const group of router.groups) {
      checkLimit(++counts.groups, MAX_GROUPS, "groups");
      checkLength(prefix.length + group.prefix.length);
      this.#way.push({ ...group, owner: router });
      this.#fill(table, group.router, joined(prefix, group.prefix, router.kind), seen);
      this.#way.pop();
    }
  }

  #addedAt({ line, handler }: Route): Row["addedAt"] {
    const mounts = this.#way
      .flatMap(({ mounted }) => mounted?.first ?? [])
      .map((place) => ({ line: this.#found.code.lineAt(place), place }));
    return handler === undefined ? mounts : [{ line, place: handler }, ...mounts];
  }

  /**
   * Whether a router is reached through itself. A ring of mounts is refused. A ring through a call
   * is harmless if it adds no prefix, as with `app.use(docsFor(app))` or a function that calls itself.
   */
  #closesRing(router: Router): boolean {
    const start = this.#way.findIndex(({ owner }) => owner === router);
    if (start < 0) return false;
    const ring = this.#way.slice(start);
    const addsPrefix = ring.some(({ prefix }) => prefix !== "" && prefix !== "/");
    const hasCall = ring.some(({ mounted }) => !mounted || mounted.code.includes("("));
    if (hasCall && !addsPrefix) return true;
    throw new Refusal(
      `The mounts make a ring: the router ${quoted(router.name)} is mounted inside itself, so its table has no end.`,
    );
  }
}

function addRows(table: Table, route: Route, prefix: string, addedAt: Row["addedAt"]): void {
  const { line, method, path, kind, reach, isMount, methodWasRaised } = route;
  const row = { line, isMount, addedAt };
  const bare = prefix.replace(/\/$/, "");
  if (!kind.dialect) {
    const pattern = path.replace("/", () => `${bare}/`);
    return void table.rows.push({ ...row, pattern, methodWasRaised, target: route.target });
  }
  const whole = joined(prefix, path, kind) || "/";
  const paths = path === "/" && bare && kind.takesBarePrefix && !reach ? [bare, whole] : [whole];
  for (const one of paths) {
    const result = translate(one, kind.dialect, reach !== undefined);
    if ("fault" in result) return void table.faults.push({ line, ...result });
    let { target } = route;
    if (reach === "stripped" && target) {
      const fault = "The explainer cannot take a prefix with a wildcard off a path.";
      if (result.path !== whole) return void table.faults.push({ line, fault });
      const strip = { prefix: whole.slice(0, -1), line, name: MOUNT };
      target = { ...target, strips: [strip, ...target.strips] };
    }
    table.rows.push({ ...row, pattern: `${method} ${result.path}`.trimStart(), target });
    table.translated.add(kind);
  }
}

/** A path that lacks its first slash stays as it is, and is then refused. */
function joined(prefix: string, path: string, { addsSlash }: Kind): string {
  if (path === "") return prefix;
  const hasSlash = path.startsWith("/");
  if (!hasSlash && !addsSlash && path !== "*" && !prefix.endsWith("/")) return path;
  return prefix.replace(/\/$/, "") + (hasSlash ? "" : "/") + path;
}
