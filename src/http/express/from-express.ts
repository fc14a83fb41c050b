import type { Express, RequestHandler } from "express";
import { assertFunction, assertHandler } from "../core/arguments";
import { type Handler, HandlerFunc, type Middleware } from "../core/handler";
import type { Request } from "../core/request";
import type { ResponseWriter } from "../core/writer";
import { badRequest, isFault } from "./faults";
import { Call } from "./serve";
import { isPromise } from "./watched-promise";

type Outcome = void | Promise<void>;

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
function passThrough(
  middleware: RequestHandler,
  rest: Handler,
  w: ResponseWriter,
  r: Request,
): Outcome {
  if (!(r.exchange instanceof Call)) void r.express; // which throws, and says why
  const call = r.exchange as Call;
  const { res } = call;
  let hasPassed = false;
  let outcome: Outcome = undefined;
  let deliver = (early: Outcome): void => void (outcome = early);

  // The rest of the chain runs inside `next`, and so in the middleware's async context.
  const next = (passed?: unknown): void => {
    if (hasPassed) return logSecondCall(call, passed);
    hasPassed = true;
    deliver(resume(call, passed, rest, w, r));
  };
  const fail = (thrown: unknown): void => next(thrown || new Error("the middleware failed"));
  const req = call.mirror.handOver(r.state, next);
  try {
    const result = middleware(req, res, next);
    if (isPromise(result)) result.then(undefined, fail);
  } catch (thrown) {
    fail(thrown);
  }
  if (hasPassed) return outcome;

  // A stand-in's body can fail, and middleware that waits only for its end would wait for ever.
  if (req !== call.req) req.once("error", (fault) => setImmediate(() => hasPassed || fail(fault)));
  return new Promise((resolve, reject) => {
    deliver = resolve;
    const noteAnswer = (): void => {
      if (hasPassed) return;
      deliver = (late) =>
        void late?.catch((thrown) => call.logFailure("handler failed late", thrown));
      if (call.writer.state === "answered") w.writeHeader(res.statusCode);
      resolve();
    };
    call.whenOver().then(noteAnswer).catch(reject);
  });
}

/** Goes on with the chain. It never throws, since that would be thrown into the middleware. */
function resume(
  call: Call,
  passed: unknown,
  rest: Handler,
  w: ResponseWriter,
  r: Request,
): Outcome {
  try {
    call.mirror.takeBack(r.state);
  } catch (malformed) {
    passed = badRequest(malformed as URIError);
  }
  try {
    if (isFault(passed)) throw (call.passedFault = passed);
    return rest.serveHTTP(w, r);
  } catch (thrown) {
    return Promise.reject(thrown);
  }
}

function logSecondCall(call: Call, passed: unknown): void {
  if (!isFault(passed)) call.log("ignored a second call of next() by Express middleware");
  else if (passed !== call.passedFault) call.logFailure("Express middleware failed late", passed);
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
