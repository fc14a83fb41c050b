// Reads the calls that start a server, and says at which routers a request may start.
import type { Argument, Chain } from "../calls/calls";
import type { Findings, Router, Serving, Target, UnclearHandler } from "./findings";
import type { Handlers } from "./handlers";
import type { Names } from "../calls/names";

/** Where a request may start. It has a line only if a call there serves it. */
export interface Start extends Target {
  router: Router;
  line?: number;
  port?: string;
}

/** Each with the index of its handler. */
const SERVING_CALLS: [RegExp, number][] = [
  [/^(http\.)?[lL]istenAndServe$|^http\.Serve(TLS)?$/, 1],
  [/^http\.ListenAndServeTLS$/, 3],
  [/^(https?\.)?createServer$/, -1],
];

const SERVER = /^(http\.Server|new (http\.)?Server)$/;

export function mayServe({ name }: Chain): boolean {
  return SERVER.test(name) || SERVING_CALLS.some(([callee]) => callee.test(name));
}

/** Adds the chain to `found.servings`, if it starts a server or makes one. */
export function readServing(chain: Chain, found: Findings, names: Names, handlers: Handlers): void {
  const { code } = found;
  const call = chain.links[chain.firstCall];
  if (!call || names.functionsNamed.has(chain.name)) return;
  const serve = (handler: number | undefined, address: Argument | undefined): void => {
    const isNone = handler === undefined || /^(nil|undefined|null)$/.test(code.textAt(handler));
    const target = isNone ? { strips: [], router: found.defaultMux } : handlers.follow(handler);
    found.addServing(target, call, address);
  };

  const [, index] = SERVING_CALLS.find(([callee]) => callee.test(chain.name)) ?? [];
  if (index !== undefined) {
    const args = code.argumentsOf(call);
    // Node's own server has no default mux.
    if (args.length === 0) return;
    serve(args.at(index)?.first, args[0]);
    if (call.name === "createServer") found.servers.push({ line: call.line, lacksHandler: false });
  }
  if (!SERVER.test(chain.name)) return;
  const args = code.argumentsOf(call);
  const isLiteral = code.textAt(call.bracket ?? 0) === "{";
  const options = isLiteral || !args[0]?.code.startsWith("{") ? args : code.itemsIn(args[0].first);
  const option = (name: string): Argument | undefined =>
    options.find(({ key }) => key.toLowerCase() === name);
  // Other packages have a Server too, and options that are not spelled out may hold a handler.
  const isPlain = isLiteral || options.length === 0 || option("addr");
  if (!option("handler") && (!isPlain || options.some(({ key }) => key === ""))) return;
  serve(option("handler")?.first ?? handlersSetLater(found, names)[0], option("addr"));
  found.servers.push({ line: call.line, lacksHandler: !option("handler") });
}

/** The place of each `mux` in a `server.Handler = mux`, the last one first. */
function handlersSetLater({ code }: Findings, { fields }: Names): number[] {
  const places: number[] = [];
  for (let field = fields.get("Handler"); field; field = field.earlier) {
    if (field.value !== undefined && code.isAssignment(field.value - 1)) places.push(field.value);
  }
  return places;
}

/**
 * A field goes by its name alone, so each server that lacks a handler is taken to get the one that
 * is set last. That is a guess, unless the same router is set as often as there are such servers.
 */
export function unclearHandlerIn(
  found: Findings,
  names: Names,
  handlers: Handlers,
): UnclearHandler | undefined {
  const servers = found.servers.filter(({ lacksHandler }) => lacksHandler).map(({ line }) => line);
  const places = handlersSetLater(found, names);
  const [last] = places;
  if (last === undefined || servers.length === 0) return undefined;
  const same = places.filter((place) => handlers.look(place).router === handlers.look(last).router);
  for (const place of same) handlers.follow(place);
  return same.length < servers.length ? { line: found.code.lineAt(last), servers } : undefined;
}

/** The served routers come first. `tops` are the routers that have a table of their own. */
export function startsOf(found: Findings, tops: Router[]): Start[] {
  const served = found.servings.filter((one): one is Serving & Start => !!one.router);
  const withRoutes = tops.filter(({ isEmpty }) => !isEmpty);
  const outermost = withRoutes.filter(
    (router) => !router.isInner && !served.some((one) => one.router === router),
  );
  const isUnclear = served.length < Math.max(found.servings.length, 1);
  const others = outermost.filter((router) => isUnclear || mayBeServedToo(router, served, found));
  if (served.length + others.length === 0) {
    // All routes are behind a line that was not read, or there are none.
    const [router = withRoutes[0] ?? found.loose] = tops.filter(
      (one) => !one.isInner && one !== found.defaultMux,
    );
    others.push(router);
  }
  return [...served, ...others.map((router) => ({ strips: [], router }))];
}

/** Whether a correct program could serve `router`, although every serving call is known. */
function mayBeServedToo({ origin, isHandedOn }: Router, served: Start[], found: Findings): boolean {
  if (origin === "field") return true;
  if (origin === "parameter" && served.some(({ router }) => router.isHandedOn)) return true;
  // Other code may put it on the default mux, or serve it beside a server for pprof.
  const isDefaultIdle = served.every(({ router }) => router === found.defaultMux && router.isEmpty);
  return isDefaultIdle && (isHandedOn || origin === "parameter" || origin === "unknown value");
}
