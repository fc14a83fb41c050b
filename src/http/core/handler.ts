import type { Request } from "./request";
import type { ResponseWriter } from "./writer";

/** Anything that answers a request. The response ends when `serveHTTP` returns or settles. */
export interface Handler {
  serveHTTP(w: ResponseWriter, r: Request): void | Promise<void>;
}

/** A function with the signature of `serveHTTP`. `Name` is what `r.pathValue` accepts. */
export type HandlerFunc<Name extends string = string> = (
  w: ResponseWriter,
  r: Request<Name>,
) => void | Promise<void>;

/** Turns a function into a Handler whose `serveHTTP` calls it. */
export function HandlerFunc(f: HandlerFunc): Handler {
  assertFunction(f, "HandlerFunc");
  return { serveHTTP: (w, r) => r.exchange.watch(f(w, r)) };
}

/** Wraps a handler in another. It must return or await `next.serveHTTP(w, r)`. */
export type Middleware = (next: Handler) => Handler;

/** Joins middleware into one. The first is outermost: `chain(a, b)(h)` is `a(b(h))`. */
export function chain(...middleware: Middleware[]): Middleware {
  for (const wrap of middleware) {
    assertFunction(wrap, "middleware");
    if (wrap.length > 2) {
      throw new TypeError("middleware: got (req, res, next); wrap it with fromExpress");
    }
  }
  return (handler) => {
    assertHandler(handler, "chain");
    return middleware.reduceRight((next, wrap) => {
      // Through HandlerFunc, a forgotten await is noticed even if `next` is a class.
      const wrapped = wrap(HandlerFunc((w, r) => next.serveHTTP(w, r)));
      assertHandler(wrapped, `the result of middleware ${wrap.name}`.trim());
      return wrapped;
    }, handler);
  };
}

/** Refuses, for JavaScript callers, what the compiler refuses for TypeScript ones. */
export function assertHandler(handler: unknown, where: string): asserts handler is Handler {
  if (typeof (handler as Partial<Handler> | undefined)?.serveHTTP === "function") return;
  const fault = typeof handler === "function" ? "got a bare function" : "the handler is missing";
  throw new TypeError(
    `${where}: ${fault}. A Handler is an object with a serveHTTP method; ` +
      "register a function with handleFunc, or wrap it as HandlerFunc(f)",
  );
}

export function assertFunction(f: unknown, where: string): void {
  if (typeof f !== "function") {
    throw new TypeError(`${where}: expected a function, got ${f === null ? "null" : typeof f}`);
  }
}

export function assertAmount(amount: number, name: string): void {
  if (typeof amount !== "number" || !(amount >= 0)) {
    throw new RangeError(`${name} must be a number, 0 or more; got ${String(amount)}`);
  }
}
