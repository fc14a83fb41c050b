import { chain, type Handler, HandlerFunc, type Middleware } from "../core/handler";
import { type Matched, UNMATCHED } from "../core/internal/exchange";
import { assertHandler, assertHandlerFunc } from "../core/internal/mistakes";
import type { Request } from "../core/request";
import type { ResponseWriter } from "../core/writer";
import { error, notFound, redirectHandler } from "../handlers/replies";
import { callerOf } from "./caller";
import { describeConflict } from "./conflict";
import { ConflictIndex } from "./conflict-index";
import { explain, type Explanation } from "./explain";
import { match, type Match } from "./match";
import { parsePattern, PatternError, type WildcardName } from "./pattern";
import { type Route, RouteTree } from "./tree";

export interface RouteInfo {
  pattern: string;
  /** "" if the pattern takes any. */
  method: string;
  host: string;
  handler: Handler;
  /** The file, line and column of the call that registered it. */
  registeredAt: string;
}

/**
 * Sends each request to the handler of the most specific pattern, whatever the order of
 * registration. A pattern is `[METHOD ][HOST]/path`:
 *
 *     mux.handleFunc("GET /books/{id}", (w, r) => w.write(r.pathValue("id")));
 */
export class ServeMux implements Handler {
  readonly #routes: Route[] = [];
  readonly #tree = new RouteTree();
  readonly #conflicts = new ConflictIndex();
  /** The outermost middleware, and a link that the next `use` will point at its own. */
  readonly #entry: Link = { next: { serveHTTP: (w, r) => this.#dispatch(w, r) } };
  #innermost = this.#entry;

  constructor() {
    // As in Go, the method can be passed on by itself: handleFunc("/api/", api.serveHTTP).
    this.serveHTTP = this.serveHTTP.bind(this);
  }

  /** Throws, and changes nothing, if the pattern is malformed or conflicts with another. */
  handle(pattern: string, handler: Handler): void {
    assertHandler(handler, `handle(${JSON.stringify(pattern)})`);
    const route = { pattern: parsePattern(pattern), handler, registeredAt: callerOf(WAYS_IN) };
    const rival = this.#conflicts.findConflict(route.pattern);
    if (rival) throw new PatternError(describeConflict(route, rival));
    this.#routes.push(route);
    this.#tree.add(route);
    this.#conflicts.add(route);
  }

  /** Short for `handle(pattern, HandlerFunc(f))`, with `r.pathValue` typed from the pattern. */
  handleFunc<P extends string>(pattern: P, f: HandlerFunc<WildcardName<P>>): void {
    assertHandlerFunc(f, `handleFunc(${JSON.stringify(pattern)})`);
    this.handle(pattern, HandlerFunc(f));
  }

  /** Wraps all that this mux answers, earlier routes and 404s too. The first added is outermost. */
  use(...middleware: Middleware[]): void {
    const link = { next: this.#innermost.next };
    this.#innermost.next = chain(...middleware)({ serveHTTP: (w, r) => link.next.serveHTTP(w, r) });
    this.#innermost = link;
  }

  serveHTTP(w: ResponseWriter, r: Request): void | Promise<void> {
    return r.exchange.afterHandler(w, this.#entry.next.serveHTTP(w, r));
  }

  /** The handler that would answer `r`, without middleware. Its pattern is "" for a 404 or 405. */
  handler(r: Request): { handler: Handler; pattern: string } {
    const result = match(this.#tree, r.state);
    return { handler: handlerOf(result), pattern: matchedOf(result).pattern };
  }

  /** The table, in order of registration. */
  routes(): RouteInfo[] {
    return this.#routes.map(({ pattern: { text, method, host }, handler, registeredAt }) => {
      return { pattern: text, method, host, handler, registeredAt };
    });
  }

  /** What would answer a request for `url`, a path or a whole URL, and why the rest would not. */
  explain(method: string, url: string): Explanation {
    return explain(this.#tree, this.#routes, method, url);
  }

  #dispatch(w: ResponseWriter, r: Request): void | Promise<void> {
    if (r.requestURI === "*") {
      w.header().set("Connection", "close");
      w.writeHeader(400);
      return;
    }
    const result = match(this.#tree, r.state);
    r.state.matched = matchedOf(result);
    r.exchange.noteMatch(r.state, "route" in result);
    return handlerOf(result).serveHTTP(w, r);
  }
}

type Link = { next: Handler };

function handlerOf(result: Match): Handler {
  switch (result.outcome) {
    case "handler":
      return result.route.handler;
    case "redirect":
      return redirectHandler(result.location, 307);
    case "not found":
      return HandlerFunc(notFound);
    case "wrong method":
      return HandlerFunc((w) => {
        w.header().set("Allow", result.allow.join(", "));
        error(w, "Method Not Allowed", 405);
      });
  }
}

function matchedOf(result: Match): Matched {
  if (result.outcome === "handler") {
    const { text, path, names } = result.route.pattern;
    return { pattern: text, path, names, values: result.values };
  }
  const next = result.outcome === "redirect" ? result.route : undefined;
  return next ? { ...UNMATCHED, pattern: next.pattern.text } : UNMATCHED;
}

/** The mux that a Server with no handler uses. */
export const defaultServeMux = new ServeMux();

/** Registers a Handler on the default mux. */
export function handle(pattern: string, handler: Handler): void {
  defaultServeMux.handle(pattern, handler);
}

/** Registers a function on the default mux. */
export function handleFunc<P extends string>(pattern: P, f: HandlerFunc<WildcardName<P>>): void {
  defaultServeMux.handleFunc(pattern, f);
}

/* eslint-disable @typescript-eslint/unbound-method -- they are looked for on the stack, not called */
/** The functions that register a route. Each stands before those that it calls. */
const WAYS_IN = [handleFunc, handle, ServeMux.prototype.handleFunc, ServeMux.prototype.handle];
