import type { RequestHandler } from "express";
import { finished } from "node:stream";
import { assertFunction, assertHandler, HandlerFunc, type Middleware } from "../core/handler";
import type { Request } from "../core/request";
import { isPromise } from "./watched-promise";

/**
 * Express middleware as a Middleware. If it calls `next()`, the chain goes on; `next(err)` throws.
 * It works on Express's own `res`, so a wrapped writer sees the status of an answer that the
 * middleware gives itself, but not the body.
 */
export function fromExpress(middleware: RequestHandler): Middleware {
  assertFunction(middleware, "fromExpress");
  if (middleware.length > 3) throw new TypeError("fromExpress: error handlers cannot be chained");
  return (next) => {
    assertHandler(next, "fromExpress");
    return HandlerFunc(async (w, r) => {
      const { req, res } = r.express;
      const { url, baseUrl } = req;
      // Behind stripPrefix, the middleware sees the path as it would under an Express mount.
      req.url = r.url.toString().replace(/^(?![/*])/, "/");
      req.baseUrl = r.prefix.replace(/\/$/, "");
      const calledNext = await run(middleware, r).finally(() => {
        Object.assign(req, { url, baseUrl });
      });
      if (calledNext) return next.serveHTTP(w, r);
      w.writeHeader(res.statusCode);
    });
  };
}

/** Resolves to true when the middleware calls next, and to false when the response is over. */
function run(middleware: RequestHandler, r: Request): Promise<boolean> {
  const { req, res } = r.express;
  let stopWaiting: (() => void) | undefined;
  return new Promise<boolean>((resolve, reject) => {
    stopWaiting = finished(res, () => {
      resolve(false);
    });
    const result = middleware(req, res, (fault?: unknown) => {
      if (!fault || fault === "route" || fault === "router") resolve(true);
      else reject(fault);
    });
    if (isPromise(result)) result.then(undefined, reject);
  }).finally(stopWaiting);
}
