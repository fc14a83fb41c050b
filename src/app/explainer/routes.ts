// Reads one statement of a program as routes, as a mount, or as something that it cannot read.
import type { Argument, Call } from "./calls";
import { quoted, type Reading } from "./reading";
import {
  canBeHandler,
  FUNCTION,
  HANDLE,
  hasHandler,
  isPath,
  type Statement,
  VERB,
} from "./routers";
import { type Dialect, translate } from "./translate";

/** A call that adds the routes of another router, or that puts later routes under a prefix. */
export interface Mount {
  line: number;
  /** Undefined in `app.use(x)`, where x may be a router or just middleware. */
  prefix: Argument | undefined;
  /** What it mounts. */
  parts: Argument[];
}

/** A route has its handler with it, because that may be another router of the program. */
export type Finding = (Reading & { handler?: Argument }) | Mount;

/** These take the method first, as in `r.Method("GET", "/a", h)`. */
const WITH_METHOD = /^(handler?(func)?|method(func)?|add|on)$/i;
const MOUNT = /^(use|mount|route|group|basepath|prefix)$/i;
const GORILLA_MATCHER =
  /^(Methods|Path|PathPrefix|Host|Schemes|Queries|Headers(Regexp)?|MatcherFunc)$/;
/** A first argument that shows a call to be about something else, as in `app.handle(req, res)`. */
const NO_PATH = /^(w|r|req|request|c|ctx|e|err|error|event|conn|nil)$|^&|^context\.|Context\(\)$/;
/** In a definition such as `handle(path: string, …)`, a parameter stands where the path would. */
const PARAMETER = /^(?!new |await )\w+(\??:|\s+(?!as )[\w*])/;
export const NAME = /^[\w.]+$/;
const CALL = /^[\w.]+\(/;
const PREFIX_NAME = /[pP]refix|[pP]ath|[bB]ase|U[rR][lL]|url|^[A-Z_\d]+$/;
const SURE_HANDLER = /handler|^(async |function |func)?\s*\(\s*(req|w|c|ctx)\b/i;

export function* findingsIn(statement: Statement): Generator<Finding> {
  const { calls, on } = statement;
  const isGorilla = calls.some(({ name, args }) => GORILLA_MATCHER.test(name) && args.length > 0);
  if (isGorilla && on.is !== "no router" && (on.is === "router" || calls.some(takesHandler))) {
    return yield* gorillaRoutes(calls);
  }
  /** The path in `app.route("/a").get(h).post(h)`. */
  let shared: Argument | undefined;
  for (const [i, call] of calls.entries()) {
    if (call.name === "route" && call.args.length === 1 && VERB.test(calls[i + 1]?.name ?? "")) {
      [shared] = call.args;
    } else if (shared && VERB.test(call.name)) {
      yield* findingsOf({ ...call, args: [shared, ...call.args] }, statement);
    } else {
      yield* findingsOf(call, statement);
    }
  }
}

function findingsOf(call: Call, statement: Statement): Finding[] {
  const { name, line, args } = call;
  const [first, second] = args;
  if (!first) return [];
  const method = methodIn(first);
  if (WITH_METHOD.test(name) && method && second && args.length > 2) {
    if (statement.on.is !== "router" && !mentionsPath(second) && !endsInHandler(call)) return [];
    return [translated(line, method, second, dialectOf(call, second, statement))];
  }
  if (HANDLE.test(name)) return handleCall(call, first, statement);
  const prefix = /^(\w*Router|register|Elysia)$/.test(name) && args.find(hasPrefixOption);
  if (prefix) return [{ line, prefix, parts: [] }];
  if (statement.on.is === "no router") return [];
  if (VERB.test(name)) return verbCall(call, first, statement);
  if (MOUNT.test(name) && (name !== "route" || second)) return mountCall(call, first, statement);
  return addsRoutes(call, statement)
    ? [{ line, fault: `The explainer does not know which routes ${quoted(name)} adds.` }]
    : [];
}

function handleCall(call: Call, path: Argument, { on, receiver }: Statement): Finding[] {
  const { line, args } = call;
  const handler = args[1];
  if (path.literal === undefined) {
    const isRoute = handler && !NO_PATH.test(path.code) && !PARAMETER.test(path.code);
    const isMaybeDefinition = receiver === "" && /^\w+$/.test(path.code) && call.name === "handle";
    return isRoute && !isMaybeDefinition ? [notLiteral(line, path)] : [];
  }
  // Such as `ipcMain.handle("ping", f)`.
  if (on.is === "unknown" && !/func$/i.test(call.name) && !path.literal.includes("/")) return [];
  if (on.dialect === undefined || on.dialect === "mux") {
    return [{ line, pattern: path.literal, handler }];
  }
  const [lead = "", method = ""] = /^([A-Z]+) +/.exec(path.literal) ?? [];
  const rest = { ...path, literal: path.literal.slice(lead.length) };
  return [{ ...translated(line, method, rest, on.dialect), handler }];
}

function verbCall(call: Call, path: Argument, statement: Statement): Finding[] {
  const { name, line, args } = call;
  const isRouter = statement.on.is === "router";
  if (PARAMETER.test(path.code) || (statement.isAwaited && !statement.on.isMade)) return [];
  if (!hasHandler(call)) {
    // `app.get("env")` reads a setting, but `.post(h)` after a route is a route.
    const isChained =
      call !== statement.calls[0] &&
      VERB.test(statement.calls[0]?.name ?? "") &&
      canBeHandler(path);
    const isMeant = isPath(path) || (isChained && args.length === 1);
    const fault = `This call of ${quoted(name)} needs a path and then a handler.`;
    return isRouter && isMeant ? [{ line, fault }] : [];
  }
  const isRoute = isRouter ? !NO_PATH.test(path.code) : mentionsPath(path) || endsInHandler(call);
  if (!isRoute) return [];
  const verb = name.toUpperCase();
  const method = { ALL: "", ANY: "", DEL: "DELETE" }[verb] ?? verb;
  return [translated(line, method, path, dialectOf(call, path, statement))];
}

function mountCall({ name, line, args }: Call, first: Argument, { on }: Statement): Finding[] {
  if (FUNCTION.test(first.code)) return [];
  const isUse = /^use$/i.test(name);
  const isPrefix = NAME.test(first.code)
    ? on.is === "router" && (!isUse || (args.length > 1 && PREFIX_NAME.test(first.code)))
    : !CALL.test(first.code) && mentionsPath(first);
  // After its prefix, a group has only middleware.
  if (isPrefix) return [{ line, prefix: first, parts: /^group$/i.test(name) ? [] : args.slice(1) }];
  if (on.is !== "router") return [];
  return [isUse ? { line, prefix: undefined, parts: args } : { line, prefix: first, parts: [] }];
}

/** Such as `r.Static("/assets", dir)`, `app[method](path, h)` or `addRoute("/a", homeHandler)`. */
function addsRoutes(call: Call, { on }: Statement): boolean {
  const { name, args } = call;
  if (/^(stripPrefix|listen\w*|redirect\w*)$/i.test(name)) return false;
  const namesPath = args.slice(0, 2).some(({ literal = "" }) => /^([A-Z]+ )?\//.test(literal));
  if (on.is !== "router") return namesPath && endsInHandler(call);
  if (name === "route") return true;
  const isComputed = name === "[…]" || (/^(Handler|Method)(Func)?$/.test(name) && args.length > 2);
  return args.length > 1 && (namesPath || isComputed);
}

/** gorilla builds a route from several calls, in any order. */
function gorillaRoutes(calls: Call[]): Finding[] {
  const line = calls[0]?.line ?? 0;
  const pathCalls = calls.filter(({ name }) => /^(Handle|HandleFunc|Path|PathPrefix)$/.test(name));
  const [path] = pathCalls[0]?.args ?? [];
  if (calls.some(({ name }) => name === "Subrouter")) {
    const isPlain = calls.length === 2 && pathCalls.length === 1;
    const code = calls.map(({ name }) => `${name}(…)`).join(".");
    return [{ line, prefix: isPlain ? path : { code, literal: undefined }, parts: [] }];
  }
  const matchers = calls.filter(
    ({ name }) => GORILLA_MATCHER.test(name) && !name.startsWith("Path"),
  );
  const other = matchers.find(({ name }) => name !== "Methods");
  if (other) {
    return [{ line, fault: `The explainer cannot put ${quoted(other.name)} into a pattern.` }];
  }
  const handler = calls.find(takesHandler)?.args.at(-1);
  if (!path || !handler || pathCalls.length > 1 || matchers.length > 1) {
    return [{ line, fault: "A route needs one path and one handler in the same statement." }];
  }
  const isPrefix = pathCalls[0]?.name === "PathPrefix";
  const route = translated(line, "", path, "gorilla", isPrefix);
  if ("fault" in route || !matchers[0]) return [{ ...route, handler }];
  return matchers[0].args.map((argument) => {
    const method = methodIn({ ...argument, literal: argument.literal?.toUpperCase() });
    if (!method) return { line, fault: `The method ${quoted(argument.code)} is not a literal.` };
    return { ...route, pattern: `${method} ${route.pattern}`, handler };
  });
}

function translated(
  line: number,
  method: string,
  path: Argument,
  dialect: Dialect,
  isPrefix = false,
): Reading {
  if (path.literal === undefined) return notLiteral(line, path);
  const result = translate(path.literal, dialect, isPrefix);
  if ("fault" in result) return { line, ...result };
  return { line, pattern: `${method} ${result.path}`.trimStart(), isTranslated: true };
}

/** If the paste does not make the router, the call shows its kind: chi and fiber both write `Get`. */
function dialectOf({ name }: Call, { literal = "" }: Argument, { on }: Statement): Dialect {
  if (on.dialect && on.dialect !== "mux") return on.dialect;
  return /^[A-Z]/.test(name) && literal.includes("{") ? "chi" : "express";
}

function notLiteral(line: number, { code }: Argument): Reading {
  return { line, fault: `The path ${quoted(code)} is not one plain string. Write it as one.` };
}

/** `"GET"` or `http.MethodGet`. */
function methodIn({ literal, code }: Argument): string | undefined {
  const found =
    literal === undefined ? /^\w+\.Method(\w+)$/.exec(code) : /^([A-Z-]+)$/.exec(literal);
  return found?.[1]?.toUpperCase();
}

function mentionsPath(argument: Argument): boolean {
  if (argument.literal !== undefined) return isPath(argument);
  return /^\/|["'`}]\//.test(argument.code);
}

function hasPrefixOption({ code }: Argument): boolean {
  return code.startsWith("{") && /\bprefix\b/.test(code);
}

function takesHandler({ name }: Call): boolean {
  return /^(Handler?(Func)?|Subrouter)$/.test(name);
}

function endsInHandler({ args }: Call): boolean {
  return args
    .slice(1)
    .slice(-1)
    .some((last) => canBeHandler(last) && SURE_HANDLER.test(last.code));
}
