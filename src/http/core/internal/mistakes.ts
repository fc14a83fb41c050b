// The mistakes that newcomers make with handlers. Neither ts-node nor tsx checks types, so each is
// noticed here, and its message says what was given and what to write.
import { isPromise, isUint8Array } from "node:util/types";

const A_HANDLER = "A Handler is an object with a serveHTTP method";

export const NO_END = "w has no end, so w.end() did nothing. Use w.write(text), and then return";

export const RETURNED_BODY =
  "the handler returned a value and wrote nothing. Send it with w.write, as text or JSON.stringify";

export const BARE_NEXT =
  "a handler was called without its request. In place of next(), write return next.serveHTTP(w, r)";

export function assertHandler(given: unknown, where: string): void {
  if (!isHandler(given)) throw new TypeError(`${where}: ${whyNoHandler(given)}`);
}

/** For what takes a function `(w, r)`, where a Handler or its class is easily given instead. */
export function assertHandlerFunc(given: unknown, where: string): void {
  if (isClass(given)) throw new TypeError(`${where}: ${classAdvice(given)}, registered by handle`);
  if (typeof given !== "function" && isHandler(given)) {
    const advice = "Register it as it is, with handle(pattern, handler)";
    throw new TypeError(`${where}: expected a function, got a Handler. ${advice}`);
  }
  const misspelled = typeof given === "object" && misspelling(given);
  if (misspelled) throw new TypeError(`${where}: ${misspelled}, and register it with handle`);
  assertFunction(given, where);
}

export function assertFunction(given: unknown, where: string): void {
  if (typeof given === "function") return;
  const advice = given === undefined || isPromise(given) ? "; pass it without calling it" : "";
  throw new TypeError(`${where}: expected a function, got ${kindOf(given)}${advice}`);
}

/** Whether a handler's result looks like an answer, as it would be in Fastify or Hono. */
export function looksLikeBody(result: unknown): boolean {
  if (typeof result === "string") return result !== "";
  if (typeof result !== "object" || result === null) return false;
  try {
    // By its tag and its name, since `instanceof` fails across Jest's realms.
    const isData = Array.isArray(result) || result.constructor?.name === "Object";
    return isData || isUint8Array(result) || Reflect.get(result, Symbol.toStringTag) === "Response";
  } catch {
    return false; // a proxy or a getter that throws
  }
}

function whyNoHandler(given: unknown): string {
  if (isClass(given)) return classAdvice(given);
  if (typeof given === "function" && (given.length > 2 || "use" in given)) {
    return "got Express code. Make a Handler of it with fromExpress(it)(notFoundHandler())";
  }
  const misspelled = misspelling(given);
  if (misspelled) return misspelled;
  let fault = `got ${kindOf(given)}`;
  if (given === undefined || given === null) fault = "the handler is missing";
  else if (typeof given === "function") fault = "got a bare function";
  return `${fault}. ${A_HANDLER}; register a function with handleFunc, or wrap it as HandlerFunc(f)`;
}

function classAdvice({ name }: { name: string }): string {
  return `got the class ${name} itself. A Handler is an instance: new ${name}()`;
}

/** Advice for an object whose method is spelled `ServeHTTP`, as in Go, or `serveHttp`. */
function misspelling(given: unknown): string | undefined {
  for (let owner: unknown = given; owner; owner = Object.getPrototypeOf(owner)) {
    const name = Object.getOwnPropertyNames(owner).find((key) => /^serve_?http$/i.test(key));
    if (name && name !== "serveHTTP") return `its method is spelled ${name}. Write serveHTTP`;
  }
  return undefined;
}

function isHandler(given: unknown): boolean {
  return typeof (given as { serveHTTP?: unknown } | undefined)?.serveHTTP === "function";
}

function isClass(given: unknown): given is { name: string } {
  if (typeof given !== "function") return false;
  return /^class[\s{]/.test(Function.prototype.toString.call(given));
}

function kindOf(given: unknown): string {
  if (given === null) return "null";
  return isPromise(given) ? "a promise" : typeof given;
}
