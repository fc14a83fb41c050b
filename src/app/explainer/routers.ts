// Says whose call it is. There are no types to ask, so it goes by how a variable was made, by how
// it is used, and last by its name.
import type { Argument, Call, Chain } from "./calls";
import type { Dialect } from "./translate";

/** What is known of the variable that a chain is called on. */
export interface Receiver {
  is: "router" | "no router" | "unknown";
  dialect?: Dialect | "mux";
  /** Whether the paste makes it, so that it is not the same router as another one. */
  isMade?: boolean;
}

export interface Statement extends Chain {
  on: Receiver;
}

/** The functions that make a router, and the types of one. */
const MAKERS: [RegExp, Receiver["dialect"]][] = [
  [/(^|\.)(New)?ServeMux$/, "mux"],
  [/^mux\.(New)?Router$/, "gorilla"],
  [/^chi\.(New)?(Router|Mux)$/, "chi"],
  [/^(express|[fF]astify|Hono|Elysia)$|^(express\.|Koa)?Router$/, "express"],
  [
    /^(gin|echo|fiber|httprouter)\.(New|Default|Engine|Echo|App|Router|RouterGroup|Group)$/,
    "express",
  ],
];
const CLIENT_MAKER = /^(Map|axios\.create|(got|ky)\.(create|extend)|request|supertest)$/;
const DEFAULT_MUX = ["http", "DefaultServeMux", "defaultServeMux"];
const ROUTER_NAME = /^(r|e|api|server|srv|fastify|v\d+)$|(app|mux|router?|routes|group)$/i;
/** These have a `get` or a `post` too, and it may take a path. */
const OTHER_NAME =
  /^(axios|https?|got|ky|request|agent|cy|\$|_|db|net|log|logger|console)$|(client|cache|redis|nock)$/i;
/** Such a call gives its router back, or a part of it. */
const GIVES_ROUTER = /^(group|with|subrouter|route|basepath|handle|handlefunc)$/i;

export const VERB = /^(get|head|post|put|patch|delete|del|options|connect|trace|all|any)$/i;
export const HANDLE = /^handle(func)?$/i;
export const FUNCTION = /^(async\b|func\b|function\b|(\([^]*\)[^=]*|\w+\s*)=>)/;

export function isPath({ literal = "" }: Argument): boolean {
  return literal.startsWith("/") || literal === "*";
}

/** Anything can be a handler, but for a plain value. */
export function canBeHandler({ code }: Argument): boolean {
  return !/^(["'`{\d]|(nil|null|undefined|true|false)$)/.test(code);
}

export function hasHandler({ args }: Call): boolean {
  return args.slice(1).slice(-1).some(canBeHandler);
}

/** The chains that pass some argument, each with its receiver, and the variables by their names. */
export function statementsOf(chains: Iterable<Chain>): {
  statements: Statement[];
  variables: Map<string, Receiver>;
} {
  const defaultMux: Receiver = { is: "no router", dialect: "mux", isMade: true };
  const variables = new Map(DEFAULT_MUX.map((name) => [name, defaultMux]));
  const statements: Statement[] = [];
  for (const chain of chains) {
    const { name, receiver, calls, owner, isAwaited, around } = chain;
    const made = receiverMadeBy(chain);
    // A parameter is often the outer variable of the same name, passed on.
    const isPassedOn = calls.length === 0 && variables.get(owner)?.dialect === made?.dialect;
    if (made && owner !== "" && !isPassedOn) variables.set(owner, made);
    if (!calls.some(({ args }) => args.length > 0)) continue;

    const on = made ?? variables.get(receiver) ?? guessFromName(receiver);
    if (!made && receiver !== "") variables.set(receiver, on);
    const isPart = on.is === "router" && calls.some((call) => GIVES_ROUTER.test(call.name));
    if (isPart && owner !== "") variables.set(owner, on);
    if (on.is !== "no router" && !isAwaited) learnFromUse(on, calls);
    // Field by field, because a spread takes several times as long.
    statements.push({ name, receiver, calls, owner, isAwaited, around, on });
  }
  return { statements, variables };
}

function receiverMadeBy({ name, calls }: Chain): Receiver | undefined {
  if (CLIENT_MAKER.test(name) && calls.length > 0) return { is: "no router" };
  const dialect = MAKERS.find(([maker]) => maker.test(name))?.[1];
  return dialect && { is: "router", dialect, isMade: calls.length > 0 };
}

function guessFromName(name: string): Receiver {
  if (OTHER_NAME.test(name)) return { is: "no router" };
  return { is: ROUTER_NAME.test(name) ? "router" : "unknown" };
}

function learnFromUse(receiver: Receiver, calls: Call[]): void {
  for (const call of calls) {
    const { name, args } = call;
    if (name === "Methods" && args.length > 0) receiver.dialect ??= "gorilla";
    if (
      (VERB.test(name) || HANDLE.test(name)) &&
      args.slice(0, 1).some(isPath) &&
      hasHandler(call)
    ) {
      receiver.is = "router";
    }
  }
}
