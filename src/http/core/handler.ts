import { assertFunction, assertHandler, assertHandlerFunc, BARE_NEXT } from "./internal/mistakes";
import type { Request } from "./request";
import type { ResponseWriter } from "./writer";

/** Anything that answers a request. The response ends when `serveHTTP` returns or settles. */
export interface Handler {
  serveHTTP(w: ResponseWriter, r: Request): void | Promise<void>;
}

/**
 * A function with the signature of `serveHTTP`. `Name` is what `r.pathValue` accepts.
 * The result is `any` so that the function may return anything, such as the promise of `copy`,
 * and can still stand for a `serveHTTP`. A union would do that too, but cannot be extended.
 */
export type HandlerFunc<Name extends string = string> = (
  w: ResponseWriter,
  r: Request<Name>,
) => any; // eslint-disable-line @typescript-eslint/no-explicit-any

/** Turns a function into a Handler whose `serveHTTP` calls it. It is still a function, too. */
export function HandlerFunc(f: HandlerFunc): Handler & Handler["serveHTTP"] {
  assertHandlerFunc(f, "HandlerFunc");
  const serveHTTP: Handler["serveHTTP"] = (w, r) => {
    if (r === undefined) throw new TypeError(BARE_NEXT);
    // `afterHandler` is the layer's one look at a handler's result. For most it only passes that on.
    // It also notes a promise that nobody awaits, and waits for a file or a view given to Express.
    return r.exchange.afterHandler(w, f(w, r));
  };
  return Object.assign(serveHTTP, { serveHTTP });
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
