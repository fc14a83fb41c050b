// Reads a whole program, in several passes that fill one Findings. Each place where a router's name
// stands ends up as its making, a route, a prefix, the serving call, an export, a return, or a line
// that was not read.
import { isCode, isComment, readBareLine } from "../text/bare-lines";
import { piecesOf } from "../calls/brackets";
import { type Chain, Code, type Link } from "../calls/calls";
import {
  Findings,
  type Mount,
  type Router,
  type Serving,
  type UnclearHandler,
  type Unread,
} from "./findings";
import { Handlers, isStripPrefix } from "./handlers";
import { RouterFinder } from "./router-finder";
import { type Func, Names } from "../calls/names";
import { checkLimit, type Reading, type UnreadLine } from "../reading";
import { hasHandler, isPath, SERVE_MUX } from "../routers/kinds";
import { readCalls, readPlainPattern } from "./apply-calls";
import { mayServe, readServing, type Start, startsOf, unclearHandlerIn } from "./serving";
import { DeadCode } from "./dead-code";
import { listHandedOn } from "./handed-on";
import { LastCheck } from "./last-check";
import { listMount } from "./unread-mounts";
import { Survey } from "./survey";
import { type Table, Tables } from "./tables";
import type { Text } from "../text/text";

export interface Program {
  tables: Map<Router, Table>;
  /** There is at least one. */
  starts: Start[];
  servings: Serving[];
  /** What could not be read as code or as a pattern. */
  faults: UnreadLine[];
  unread: Map<number, Unread>;
  /** Whether every way to a router is known, so that one with no such way is surely not served. */
  isAllSeen: boolean;
  unclearHandler: UnclearHandler | undefined;
  /** Undefined with no serving call. The paste is then a part of a program, whose rest may call anything. */
  deadCode: DeadCode | undefined;
}

const MAX_USES = 100_000;

/** Takes a table of bare patterns, a program, or both in one text. */
export function readProgram({ lines, skipped }: Text): Program {
  // Only a program has block comments, so in a table `/*` stays a pattern.
  const source = lines.some((typed) => isCode(typed.trim())) ? lines.join("\n") : "";
  const { pieces, readings } = piecesOf(source);
  const found = new Findings(new Code(pieces, source));
  const faults: UnreadLine[] = [];
  for (const reading of source ? readings : bareLinesIn(lines)) {
    if ("fault" in reading) faults.push(reading);
    else {
      found.addRoute(found.loose, {
        ...reading,
        path: reading.pattern,
        method: "",
        kind: SERVE_MUX,
      });
    }
  }
  const doubts = new Reader(found).read();
  for (const line of skipped) found.markUnread(line, "prose");

  const tables = new Tables(found);
  const starts = startsOf(found, tables.tops);
  const { servings, unread, routers, mayHideAWay } = found;
  const isAllSeen =
    !mayHideAWay &&
    servings.every(({ router }) => router) &&
    !routers.some((one) => one.isHandedOn);
  return { tables: tables.build(starts), starts, servings, faults, unread, isAllSeen, ...doubts };
}

function* bareLinesIn(lines: string[]): Generator<Reading> {
  for (const [i, untrimmed] of lines.entries()) {
    const typed = untrimmed.trim();
    if (typed !== "" && !isComment(typed)) yield readBareLine(typed, i + 1);
  }
}

class Reader {
  readonly #found: Findings;
  readonly #code: Code;
  readonly #names: Names;
  readonly #survey: Survey;
  readonly #routers: RouterFinder;
  readonly #handlers: Handlers;
  /** The first places of the chains that the later steps have to look at again. */
  readonly #uses: number[] = [];
  readonly #servings: number[] = [];

  constructor(found: Findings) {
    this.#found = found;
    this.#code = found.code;
    this.#names = new Names(found.code);
    this.#survey = new Survey(found.code, this.#names);
    this.#routers = new RouterFinder(found, this.#names, this.#survey);
    this.#handlers = new Handlers(found, this.#names, this.#survey, this.#routers);
  }

  /** The routes come first, since a router that is not made here is known only once it has some. */
  read(): Pick<Program, "unclearHandler" | "deadCode"> {
    const found = this.#found;
    for (const variable of this.#names.variables) this.#routers.ofVariable(variable);
    this.#readRoutes();
    for (const block of found.blocks) this.#readBlock(block);
    for (const func of this.#names.functionAt.values()) this.#readParameters(func);
    for (const mount of found.mounts) this.#readMount(mount);
    this.#readHandlers();
    const unclearHandler = unclearHandlerIn(found, this.#names, this.#handlers);
    listHandedOn(this.#uses, found, this.#routers, this.#survey.idleResults());
    new LastCheck(found, this.#names, this.#survey).listWhatIsLeft();
    return {
      unclearHandler,
      deadCode: found.servingCalls.size > 0 ? new DeadCode(found, this.#names) : undefined,
    };
  }

  #readRoutes(): void {
    /** A path in a handler is no route, unless it is given to a router. */
    let endOfRoute = -1;
    for (const chain of this.#survey.chains()) {
      const [routes, call] = [this.#found.routeCount, chain.links[chain.firstCall]];
      const isOnRouter = this.#routers.ofChain(chain) !== undefined;
      if (isOnRouter || (call && isStripPrefix(call))) {
        checkLimit(this.#uses.push(chain.first), MAX_USES, "uses of routers");
      } else if (call && mayServe(chain)) this.#servings.push(chain.first);
      else if (call && chain.first > endOfRoute) this.#readLoose(chain, call);
      if (this.#found.routeCount > routes) endOfRoute = Math.max(endOfRoute, chain.last);
    }
  }

  /** A call that is on no router, and yet has the shape of a route. */
  #readLoose(chain: Chain, call: Link): void {
    const found = this.#found;
    const args = this.#code.argumentsOf(call);
    const kind = this.#survey.kindOf(chain);
    if (kind && chain.links.length === 1) {
      readCalls(found.loose.addGroup("", found.newRouter(kind, "made")), chain.links, found);
    } else if (!readPlainPattern(found.loose, call, args, found)) {
      const takesPath = chain.links.length === 1 && args.slice(0, 1).some(isPath);
      if (kind || (takesPath && hasHandler(args))) found.markUnread(call.line, "routes");
    }
  }

  /** In `r.Route("/a", f)`, the routes on the parameter of `f` are the group's. */
  #readBlock({ on, line, args }: Mount): void {
    const { first = -1, code = "" } = args.at(-1) ?? {};
    const named = this.#names.functionsNamed.get(code.split(".").at(-1) ?? "");
    const func = this.#names.functionAt.get(first) ?? (named?.length === 1 ? named[0] : undefined);
    const inner = this.#routers.ofVariable(func?.parameters[0]);
    if (inner && on !== this.#found.unreadRouter) return void on.addGroup("", inner);
    this.#found.markUnread(line, "routes");
    if (inner) inner.isInner = true;
  }

  /** The routes on a function's parameter belong to each router that is passed for it. */
  #readParameters(func: Func): void {
    for (const [i, parameter] of func.parameters.entries()) {
      const inner = this.#routers.ofVariable(parameter);
      if (!inner) continue;
      const sites = this.#survey.sitesOf(func);
      const passed = sites.map(({ args }) => this.#routers.at(args[i]));
      const isUnambiguous = this.#survey.isUnambiguous(func);
      const isClear = isUnambiguous || new Set(passed.filter(Boolean)).size === 1;
      for (const [at, router] of passed.entries()) {
        if (!router || router === inner) continue;
        if (!isClear || router === this.#found.unreadRouter) inner.isInner = true;
        else router.addGroup("", inner);
        // `users.Register(mux)` may be another package's function, of the same name.
        const { callee, args = [] } = sites[at] ?? {};
        if (isUnambiguous && callee === func.name) this.#handlers.follow(args[i]);
      }
    }
  }

  /** Such as `app.use("/a", auth, router)`. What stands before the first router is middleware. */
  #readMount(mount: Mount): void {
    const found = this.#found;
    const { on, line, args } = mount;
    const [first] = args;
    const prefix = first?.literal ?? "";
    const parts = first?.literal === undefined ? args : args.slice(1);
    const from = parts.findIndex(({ first }) => this.#handlers.look(first).router);
    // In `app.use(x, router)`, x may be a prefix.
    const isMiddleware = /^[\w.]+\(/.test(first?.code ?? "") && !/["'`]\//.test(first?.code ?? "");
    const isFunction = first !== undefined && this.#names.isFunction(first);
    const isClear = from === 0 || (from > 0 && (parts !== args || isMiddleware || isFunction));
    if (!isClear) return listMount(mount, parts, found, this.#names);

    for (const part of parts.slice(from)) {
      const target = this.#handlers.follow(part.first);
      const { router, strips } = target;
      // A ServeMux keeps its own table, unless the mount changes nothing.
      if (!router) listMount(mount, [part], found, this.#names);
      else if (strips.length === 0 && (router.kind.dialect || /^\/?$/.test(prefix))) {
        on.addGroup(prefix, router, part);
      } else {
        const reach = on.kind.stripsMount ? "stripped" : "prefix";
        const path = prefix.replace(/\/?$/, "/");
        const route = { line, method: "", path, kind: on.kind, handler: part.first, target };
        found.addRoute(on, { ...route, reach, isMount: true });
      }
    }
  }

  #readHandlers(): void {
    const found = this.#found;
    for (const router of [found.loose, ...found.routers]) {
      for (const route of router.routes) {
        route.target ??= this.#handlers.follow(route.handler);
        if (route.target.router && route.target.router !== router) {
          route.target.router.isInner = true;
        }
      }
    }
    // `r.Run()` may be called on a parameter, which has only the routes of its own function.
    for (const serving of found.servings) {
      const { origin, parent, isKnown } = serving.router ?? {};
      if (origin === "parameter" && parent) serving.router = parent;
      else if (!isKnown) serving.router = undefined;
    }
    for (const first of this.#servings) {
      readServing(this.#code.chainAt(first), found, this.#names, this.#handlers);
    }
  }
}
