import type { Express, RequestHandler } from "express";
import { type Handler, HandlerFunc, type Middleware } from "../core/handler";
import { assertFunction, assertHandler } from "../core/internal/mistakes";
import { isPromise } from "../core/internal/promises";
import { setImmediate } from "../core/internal/real-timers";
import type { Request } from "../core/request";
import type { ResponseWriter } from "../core/writer";
import { badRequest, isFault } from "./faults";
import { ExpressExchange, type Outcome } from "./serve";

/**
 * Express middleware, a Router or an app as a Middleware. If it calls `next()`, the chain goes on;
 * `next(err)` throws. It works on Express's own `res`, so a wrapped writer sees the status of an
 * answer that the middleware gives itself, but not the body.
 */
export function fromExpress(middleware: RequestHandler): Middleware {
  assertFunction(middleware, "fromExpress");
  if (middleware.length > 3) throw new TypeError("fromExpress: error handlers cannot be chained");
  const run = "mountpath" in middleware ? mounted(middleware as Express) : middleware;
  return (next) => {
    assertHandler(next, "fromExpress");
    return HandlerFunc((w, r) => passThrough(run, next, w, r));
  };
}

/** Middleware that calls `next` at once costs no promise and no listener. */
function passThrough(run: RequestHandler, rest: Handler, w: ResponseWriter, r: Request): Outcome {
  if (!(r.exchange instanceof ExpressExchange)) void r.express; // which throws, and says why
  const exchange = r.exchange as ExpressExchange;
  const { response } = exchange;
  let first: { passed: unknown } | undefined;
  let outcome: Outcome = undefined;
  let deliver = (early: Outcome): void => void (outcome = early);

  // The rest of the chain runs inside `next`, and so in the middleware's async context.
  const next = (passed?: unknown): void => {
    if (first) return logSecondCall(exchange, passed, first.passed);
    first = { passed };
    if (isFault(passed)) exchange.notePassed(passed, req);
    response.onGivenBack();
    deliver(resume(passed, rest, w, r));
  };
  const fail = (thrown: unknown): void => next(thrown || new Error("the middleware failed"));
  const req = exchange.share().mirror.handOver(r.state, next);
  response.onMiddlewareCalled(r.context());
  try {
    const result = run(req, exchange.res, next);
    if (isPromise(result)) result.then(undefined, fail);
  } catch (thrown) {
    fail(thrown);
  }
  if (first) return outcome;

  // A limit or a timeout can fail a stand-in. Middleware that waits only for its end would hang.
  const isStuck = (): boolean =>
    !first && response.holder === "express" && !exchange.socket.destroyed;
  const onBodyError = (fault: Error): void => void setImmediate(() => isStuck() && fail(fault));
  if (req !== exchange.req) req.once("error", onBodyError);
  return new Promise((resolve) => {
    deliver = resolve;
    void response.whenReleased().then(() => {
      req.off("error", onBodyError);
      deliver = (late) => deliverLate(exchange, late);
      resolve();
    });
  });
}

/** Goes on with the chain. It never throws, since that would be thrown into the middleware. */
function resume(passed: unknown, rest: Handler, w: ResponseWriter, r: Request): Outcome {
  try {
    (r.exchange as ExpressExchange).share().mirror.takeBack(r.state);
  } catch (malformed) {
    passed = badRequest(malformed as URIError);
  }
  try {
    if (isFault(passed)) throw passed;
    return r.exchange.afterHandler(w, rest.serveHTTP(w, r));
  } catch (thrown) {
    return Promise.reject(thrown);
  }
}

/** For a `next` that comes after the handlers around the middleware have stopped waiting. */
function deliverLate(exchange: ExpressExchange, outcome: Outcome): void {
  // If they did because the client left, the response is yet to end, which may save a session.
  if (exchange.socket.destroyed) void exchange.follow(outcome);
  else outcome?.catch((thrown) => exchange.logFailure("handler failed late", thrown));
}

function logSecondCall(exchange: ExpressExchange, passed: unknown, before: unknown): void {
  if (!isFault(passed)) exchange.log("ignored a second call of next() by Express middleware");
  else if (passed !== before) exchange.logFailure("Express middleware failed late", passed);
}

/** Runs an app as `app.use` would: it inherits settings, and gives `req` and `res` back. */
function mounted(app: Express & { parent?: unknown }): RequestHandler {
  return (req, res, next) => {
    const parent = req.app as Express;
    if (!app.parent) app.emit("mount", (app.parent = parent));
    app(req, res, (passed?: unknown) => {
      Object.setPrototypeOf(req, parent.request);
      Object.setPrototypeOf(res, parent.response);
      next(passed);
    });
  };
}
