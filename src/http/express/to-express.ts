import express, { type Express, type RequestHandler } from "express";
import type { RequestListener } from "node:http";
import { assertHandler } from "../core/mistakes";
import type { Handler } from "../core/handler";
import { type ErrorLog, guarded } from "../core/log";
import { runApp, serve } from "./serve";

export interface ToExpressOptions {
  /** Hands a request on to `next()` in place of a mux's own 404 or 405. */
  fallthrough?: boolean | undefined;
  /** Gets what Express's error handlers cannot, such as a late write. The default is stderr. */
  errorLog?: ErrorLog | undefined;
}

/**
 * A Handler as Express middleware. What it throws goes to the app's error handlers.
 * Given straight to `http.createServer` or supertest, it answers and logs errors as Server does.
 */
export function toExpress(
  handler: Handler,
  options: ToExpressOptions = {},
): RequestListener & RequestHandler {
  assertHandler(handler, "toExpress");
  const errorLog = guarded(options.errorLog);
  const host = { fallthrough: options.fallthrough, errorLog };
  let ownApp: Express | undefined;
  const middleware: RequestHandler = (req, res, next) => {
    if (typeof next === "function") return void serve(host, handler, req, res, next);
    ownApp ??= express()
      .disable("x-powered-by")
      .use((req, res) => void serve({ errorLog }, handler, req, res));
    runApp(ownApp, req, res);
  };
  return middleware as RequestListener & RequestHandler;
}
