import express, { type Express, type NextFunction, type Request, type Response } from "express";
import type { Handler } from "../core/handler";
import { type ErrorLog, safeLog } from "../core/internal/log";
import { assertHandler } from "../core/internal/mistakes";
import { runApp, serve } from "./serve";

export interface ToExpressOptions {
  /** Hands a request on to `next()` in place of a mux's own 404 or 405. */
  fallthrough?: boolean | undefined;
  /** Gets what Express's error handlers cannot, such as a late write. The default is stderr. */
  errorLog?: ErrorLog | undefined;
}

/**
 * Express middleware that is a listener for Node's server too. Its parameters are `any` because
 * it must also share a list with other middleware, whose `req`, `res` and `next` have other types.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Listener = (req: any, res: any, next?: any) => void;

/**
 * A Handler as Express middleware. What it throws goes to the app's error handlers.
 * Given straight to `http.createServer` or supertest, it answers and logs errors as Server does.
 */
export function toExpress(handler: Handler, options: ToExpressOptions = {}): Listener {
  assertHandler(handler, "toExpress");
  const errorLog = safeLog(options.errorLog);
  const entrance = { fallthrough: options.fallthrough, errorLog };
  let ownApp: Express | undefined;
  return (req: Request, res: Response, next?: NextFunction) => {
    if (typeof next === "function") return void serve(entrance, handler, { req, res, next });
    ownApp ??= express()
      .disable("x-powered-by")
      .use((req, res) => void serve({ errorLog }, handler, { req, res }));
    runApp(ownApp, req, res);
  };
}
