// What has been found in a program: its routers, what is on them, and the lines that were not read.
import type { Argument, Code } from "../calls/calls";
import { checkCount, checkLength, checkLimit, type UnreadLine } from "../reading";
import { type Kind, SERVE_MUX, UNREAD_KIND } from "../routers/kinds";

/**
 * Where a router comes from. One that is not "made" in the paste may be another of its routers,
 * under a second name.
 */
export type Origin = "made" | "parameter" | "field" | "unknown value" | "no value";

export class Router {
  readonly kind: Kind;
  readonly origin: Origin;
  /** That of the first variable which holds it. */
  name = "";
  readonly routes: Route[] = [];
  readonly groups: Group[] = [];
  readonly faults: UnreadLine[] = [];
  /** The router that has it as a group. */
  parent: Router | undefined;
  /** Whether it stands in a call on another router, so that no request begins at it. */
  isInner = false;
  /** Whether code that was not read gets hold of it, and so may serve it or add to it. */
  isHandedOn = false;

  constructor(kind: Kind, origin: Origin) {
    this.kind = kind;
    this.origin = origin;
  }

  get isEmpty(): boolean {
    return this.routes.length + this.groups.length + this.faults.length === 0;
  }

  /** Whether the paste shows enough of it to follow a request there. */
  get isKnown(): boolean {
    return this.origin === "made" || !this.isEmpty;
  }

  addGroup(prefix: string, router: Router, mounted?: Argument): Router {
    this.groups.push({ prefix, router, mounted });
    router.parent = this;
    return router;
  }
}

/** A router whose routes go into another one's table, behind a prefix. That may be "". */
export interface Group {
  prefix: string;
  router: Router;
  /** How the router is written in its mount, if a mount has made it a group. */
  mounted: Argument | undefined;
}

export interface Route {
  line: number;
  /** "" for any. A ServeMux's whole pattern is in `path`. */
  method: string;
  path: string;
  /** The kind that says how the path is written. */
  kind: Kind;
  /** "prefix" takes all below the path. "stripped" also takes that off the request's path. */
  reach?: "prefix" | "stripped";
  methodWasRaised?: boolean;
  /** The place of its handler, and where that leads. */
  handler?: number;
  target?: Target;
}

export interface Strip {
  prefix: string;
  line: number;
  /** The call as it is spelled, such as "StripPrefix". */
  name: string;
}

/** Where a handler leads: through its prefixes, outermost first, and then perhaps to a router. */
export interface Target {
  strips: Strip[];
  router: Router | undefined;
}

/** A call that starts a server. */
export interface Serving extends Target {
  line: number;
  port: string | undefined;
}

/** A call that adds other routers, or a function's routes, to a router. */
export interface Mount {
  on: Router;
  line: number;
  args: Argument[];
}

export const DEFAULT_MUX = "the default mux";
const MAX_ROUTERS = 2000;

export class Findings {
  readonly code: Code;
  readonly routers: Router[] = [];
  readonly defaultMux = this.newRouter(SERVE_MUX, "made");
  /** It has the patterns that name no router. They count for the one where the request starts. */
  readonly loose = new Router(SERVE_MUX, "made");
  /** What a call gives that was not read. */
  readonly unreadRouter = new Router(UNREAD_KIND, "unknown value");
  readonly mounts: Mount[] = [];
  readonly blocks: Mount[] = [];
  readonly servings: Serving[] = [];
  /** The first places of the chains whose value has been followed to where it goes. */
  readonly followed = new Set<number>();
  /** Each line that was not read, and whether it does more than to add middleware or to export. */
  readonly unread = new Map<number, boolean>();
  routeCount = 0;

  constructor(code: Code) {
    this.code = code;
    this.defaultMux.name = DEFAULT_MUX;
  }

  newRouter(kind: Kind, origin: Origin): Router {
    const router = new Router(kind, origin);
    checkLimit(this.routers.push(router), MAX_ROUTERS, "routers and groups");
    return router;
  }

  addRoute(router: Router, route: Route): void {
    checkCount(++this.routeCount);
    checkLength(route.path.length);
    router.routes.push(route);
  }

  addServing(target: Target, line: number, address: Argument | undefined): void {
    const port = /^(?:(\d+)|["'`].*:(\d+)["'`])$/.exec(address?.code ?? "")?.findLast(Boolean);
    const isRepeated = this.servings.some(
      (one) => one.router === target.router && one.port === port && one.strips.length === 0,
    );
    if (isRepeated && target.strips.length === 0) return;
    this.servings.push({ ...target, line, port });
  }

  markUnread(line: number, isWeighty: boolean): void {
    this.unread.set(line, isWeighty || (this.unread.get(line) ?? false));
  }
}
