// Reads the calls on one router as routes, prefixes and a serving call, by the table in kinds.ts.
import { METHODS } from "node:http";
import type { Argument, Link } from "../calls/calls";
import type { Findings, Route, Router } from "./findings";
import { quoted } from "../reading";
import {
  BUILDER,
  canBeHandler,
  hasHandler,
  isPath,
  isVerb,
  meaningOf,
  methodIn,
  SERVE_MUX,
} from "../routers/kinds";

/** The value of a chain. After a route or a call that was not read, it only may be that router. */
export interface Result {
  router: Router;
  isSure: boolean;
}

/** These take any text first, and that may well name a route. */
const TAKES_A_TITLE = /^(test|it|describe|run|log|debug|info|warn|error|s?print(f|ln)?|errorf)$/i;

/** Adds what `calls` do to `found`. Each call that has no meaning marks its line as not read. */
export function readCalls(start: Router, calls: Link[], found: Findings): Result {
  let result: Result = { router: start, isSure: true };
  /** The path in `app.route("/a").get(h).post(h)`. */
  let shared: Argument[] = [];
  for (const { bracket } of calls) if (bracket !== undefined) found.readCalls.add(bracket);

  for (let i = 0; i < calls.length; i++) {
    const call = calls[i] as Link;
    const { router } = result;
    const { line, name } = call;
    const args = found.code.argumentsOf(call);
    const meaning = call.bracket === undefined ? undefined : meaningOf(router.kind, name);
    if (meaning === "same") continue;
    result = { router, isSure: false };
    if (meaning === "setting") continue;

    if (meaning === "builder") {
      const end = calls.findIndex(({ name }, at) => at >= i && BUILDER.group.test(name)) + 1;
      result = readBuilder(router, calls.slice(i, end || undefined), found);
      i = (end || calls.length) - 1;
    } else if (meaning === "group" || meaning === "block") {
      const prefix = meaning === "block" && args.length === 1 ? "" : args[0]?.literal;
      const group = groupOf(router, prefix, call, found);
      if (meaning === "block") found.blocks.push({ on: group, line, name, args });
      else result = { router: group, isSure: true };
    } else if (meaning === "path" && args.length === 1 && isVerb(calls[i + 1]?.name ?? "")) {
      shared = args;
    } else if (meaning === "mount") {
      found.mounts.push({ on: router, line, name, args });
    } else if (meaning === "serve") {
      found.addServing({ router, strips: [] }, call, args[0]);
    } else {
      const isRead =
        meaning === "verb"
          ? readVerb(router, call, [...shared, ...args], isVerb(calls[i - 1]?.name ?? ""), found)
          : meaning === "handle"
            ? readHandle(router, call, args, found)
            : readPlainPattern(router, call, args, found);
      if (isRead) continue;
      markUnread(router, call, found);
      // Such a call may give a router for a prefix, or something that is no router at all.
      if (call.bracket === undefined || args.some(isPath)) result.router = found.unreadRouter;
    }
  }
  return result;
}

/** A router for the routes behind `prefix`. If that is no literal, they cannot be read. */
export function groupOf(
  router: Router,
  prefix: string | undefined,
  call: Link,
  found: Findings,
): Router {
  if (prefix !== undefined) return router.addGroup(prefix, found.newRouter(router.kind, "made"));
  markUnread(router, call, found);
  return found.unreadRouter;
}

/** Such as `register("GET /a", list)`. With its method, the text can hardly be anything else. */
export function readPlainPattern(
  router: Router,
  { name, line, bracket = -1 }: Link,
  args: Argument[],
  found: Findings,
): boolean {
  const path = args[0]?.literal ?? "";
  const [, method = ""] = /^([A-Z]+) +[\w.-]*\/(?!.*%[a-z](?![\da-f]))\S*$/.exec(path) ?? [];
  const isRoute = METHODS.includes(method) && hasHandler(args) && !TAKES_A_TITLE.test(name);
  if (!isRoute || router === found.unreadRouter) return false;
  found.readCalls.add(bracket);
  found.addRoute(router, { line, method: "", path, kind: SERVE_MUX, handler: args.at(-1)?.first });
  return true;
}

function markUnread(router: Router, { name, line }: Link, found: Findings): void {
  const isMiddleware = /^use$/i.test(name);
  found.markUnread(line, isMiddleware ? "middleware" : "routes");
  router.isHandedOn ||= !isMiddleware;
}

function readVerb(
  router: Router,
  { name, line }: Link,
  args: Argument[],
  followsVerb: boolean,
  found: Findings,
): boolean {
  const [path] = args;
  if (path && hasHandler(args)) {
    const verb = name.toUpperCase();
    const method = { ALL: "", ANY: "", DEL: "DELETE" }[verb] ?? verb;
    addRoute(router, path, { line, method, handler: args.at(-1)?.first }, found);
    return true;
  }
  // `app.get("env")` reads a setting.
  if (name === "get" && args.length === 1 && path?.literal && !isPath(path)) return true;
  // `.post(h)` after a route is meant as a route.
  if (!path || !(isPath(path) || (followsVerb && canBeHandler(path)))) return false;
  router.faults.push({
    line,
    fault: `This call of ${quoted(name)} needs a path and then a handler.`,
  });
  return true;
}

function readHandle(router: Router, { line }: Link, args: Argument[], found: Findings): boolean {
  const [first, second] = args;
  if (!first) return false;
  const handler = args.length > 1 ? args.at(-1)?.first : undefined;
  if (!router.kind.dialect) {
    addRoute(router, first, { line, method: "", handler }, found);
    return true;
  }
  if (second && args.length > 2) {
    const method = methodIn(first);
    if (method) addRoute(router, second, { line, method, handler }, found);
    return method !== undefined;
  }
  // chi takes a method in the pattern too.
  const [lead = "", method = ""] = /^([A-Z]+) +/.exec(first.literal ?? "") ?? [];
  const path = { ...first, literal: first.literal?.slice(lead.length) };
  if (first.literal !== undefined && !isPath(path)) return false;
  addRoute(router, path, { line, method, handler }, found);
  return true;
}

/** One route, or one group if the last call is `Subrouter`. */
function readBuilder(router: Router, calls: Link[], found: Findings): Result {
  const { code } = found;
  const named = (names: RegExp): Link[] => calls.filter(({ name }) => names.test(name));
  const [paths, methods] = [named(BUILDER.path), named(BUILDER.methods)];
  const [other] = named(BUILDER.other);
  const [path] = paths.flatMap((call) => code.argumentsOf(call));
  const isPrefix = named(BUILDER.prefix).length > 0;
  const first = calls[0] as Link;
  for (const call of calls) if (!meaningOf(router.kind, call.name)) markUnread(router, call, found);

  if (named(BUILDER.group).length > 0) {
    const isPlain = !other && methods.length === 0 && paths.length === (isPrefix ? 1 : 0);
    const prefix = isPlain ? (path ? path.literal : "") : undefined;
    return { router: groupOf(router, prefix, first, found), isSure: true };
  }
  const refuse = (fault: string): unknown => router.faults.push({ line: first.line, fault });
  const handler = named(BUILDER.handler).flatMap((call) => code.argumentsOf(call).slice(-1))[0];
  const route = { line: first.line, handler: handler?.first };
  const reach = isPrefix ? "prefix" : undefined;
  if (other) refuse(`The explainer cannot put ${quoted(other.name)} into a pattern.`);
  else if (!path || !handler || paths.length > 1 || methods.length > 1) {
    refuse("A route needs one path and one handler in the same statement.");
  } else if (!methods[0]) addRoute(router, path, { ...route, method: "", reach }, found);
  else {
    for (const given of code.argumentsOf(methods[0])) {
      const method = methodIn({ ...given, literal: given.literal?.toUpperCase() });
      if (method) addRoute(router, path, { ...route, method, reach }, found);
      else {
        refuse(`The method ${quoted(given.code)} is not a literal.`);
        break;
      }
    }
  }
  // A later statement may give the route more conditions.
  return { router: found.unreadRouter, isSure: true };
}

function addRoute(
  router: Router,
  { literal, code }: Argument,
  route: Omit<Route, "path" | "kind">,
  found: Findings,
): void {
  if (literal !== undefined) {
    return found.addRoute(router, { ...route, path: literal, kind: router.kind });
  }
  const fault = `The path ${quoted(code)} is not one plain string. Write it as one.`;
  router.faults.push({ line: route.line, fault });
}
