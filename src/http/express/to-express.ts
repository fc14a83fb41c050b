import type { RequestHandler } from "express";
import { assertHandler } from "../core/arguments";
import type { Handler } from "../core/handler";
import { type ErrorLog, guarded } from "../core/log";
import { Call } from "./serve";

export interface ToExpressOptions {
  /** Hands a request on to `next()` in place of a mux's own 404 or 405. */
  fallthrough?: boolean;
  /** Gets what Express's error handlers cannot, such as a late write. The default is stderr. */
  errorLog?: ErrorLog;
}

/** A Handler as Express middleware. What it throws goes to the app's error handlers. */
export function toExpress(handler: Handler, options: ToExpressOptions = {}): RequestHandler {
  assertHandler(handler, "toExpress");
  const host = { fallthrough: options.fallthrough, errorLog: guarded(options.errorLog) };
  return (req, res, next) => void new Call(host, req, res, next).serve(handler);
}
