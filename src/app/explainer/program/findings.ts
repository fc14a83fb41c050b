// What has been found in a program: its routers, what is on them, and the lines that were not read.
import type { Argument, Code, Link } from "../calls/calls";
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
  /** Whether it is a mount, which also takes its prefix with no slash after it. */
  isMount?: boolean;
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
  name: string;
  args: Argument[];
}

/** What a line that was not read may do. Prose only names a path. Each outweighs those before it. */
export const UNREAD = ["middleware", "prose", "routes", "server"] as const;
export type Unread = (typeof UNREAD)[number];

/** The line of a `server.Handler = mux`, and those of the servers that it may be meant for. */
export interface UnclearHandler {
  line: number;
  servers: number[];
}

export const DEFAULT_MUX = "the default mux";
/** The name of the Strip that a mount of Express makes. */
export const MOUNT = "The mount";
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
  /** The brackets of the calls that have been read, or listed. */
  readonly readCalls = new Set<number>();
  /** The brackets of the calls that make or start a server, read or not. */
  readonly servingCalls = new Set<number>();
  /** The servers that were read where they are made. A later call starts each. */
  readonly servers: { line: number; lacksHandler: boolean }[] = [];
  readonly unread = new Map<number, Unread>();
  /** Whether a line that was not read may mount or serve a router that is not named on it. */
  mayHideAWay = false;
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

  addServing(target: Target, { line, bracket = -1 }: Link, address: Argument | undefined): void {
    this.readCalls.add(bracket);
    this.servingCalls.add(bracket);
    const port = /^(?:(\d+)|["'`].*:(\d+)["'`])$/.exec(address?.code ?? "")?.findLast(Boolean);
    const isRepeated = this.servings.some(
      (one) => one.router === target.router && one.port === port && one.strips.length === 0,
    );
    if (isRepeated && target.strips.length === 0) return;
    this.servings.push({ ...target, line, port });
  }

  markUnread(line: number, kind: Unread): void {
    const earlier = this.unread.get(line) ?? kind;
    this.unread.set(line, UNREAD.indexOf(earlier) > UNREAD.indexOf(kind) ? earlier : kind);
  }
}
