// What a chain is made of: real middleware, and wrappers that should change nothing.
import compression from "compression";
import cors from "cors";
import express from "express";
import session from "express-session";
import createError from "http-errors";
import multer from "multer";
import { setImmediate as turn } from "node:timers/promises";
import * as http from "../../../../src";
import { context, type Run } from "./run";

export const FOOTER = "delays the end, for a footer";
export const COLLECTS = "collects the body";
export const COPIES = "writes a copy later";
const limit = "1mb";

/** Each is made anew for a run. */
export const MIDDLEWARE: Record<string, (run: Run) => (req, res, next) => unknown> = {
  compression: () => compression({ threshold: 0 }),
  session(run) {
    const store = new session.MemoryStore();
    store.set = (_id, { visits }: any, done) =>
      void run.wait(4).then(() => [run.stored.push(visits), done?.()]);
    return session({ store, secret: "s", resave: false, saveUninitialized: false });
  },
  cors: () => cors({ preflightContinue: true }),
  json: () => express.json({ limit }),
  "json with a low limit": () => express.json({ limit: 4000 }),
  urlencoded: () => express.urlencoded({ limit }),
  text: () => express.text({ limit }),
  raw: () => express.raw({ limit }),
  multer: () => multer().any(),
  "sub-app": () => express().use((req, res, next) => next(void res.set("X-App", req.path))),
  waits: (run) => async (req, res, next) => {
    await run.wait(2).then(() => run.reach("waiting"));
    next();
  },
  "async context": () => (req, res, next) => context.run("set", next),
  "awaits the body's end": (run) => (req, res, next) => {
    if (!req.readable) return next();
    run.isConsumed = true;
    return new Promise((resolve, reject) =>
      req.on("end", resolve).on("error", reject).resume(),
    ).then(() => next());
  },
  listens: (run) => (req, res, next) => {
    if (run.chain.leaves === "never")
      res.on("finish", () => run.events.add(`finish ${res.statusCode}`));
    res.on("close", () => run.events.add("res close"));
    if (req.destroyed) run.events.add("req close");
    req.on("close", () => run.events.add("req close"));
    next();
  },
  [FOOTER]: (run) => (req, res, next) => {
    const { end, write } = res;
    res.end = (chunk, encoding) => {
      void run.wait(2).then(() => {
        if (!res.headersSent) res.removeHeader("Content-Length");
        if (chunk) write.call(res, chunk, encoding);
        if (!res.hasHeader("Content-Length")) write.call(res, "footer");
        end.call(res);
      });
      return res;
    };
    next();
  },
  [COLLECTS]: () => (req, res, next) => {
    const { end } = res;
    const pieces: Buffer[] = [];
    res.write = (chunk, encoding) => pieces.push(Buffer.from(chunk, encoding)) > 0;
    res.end = (chunk, encoding) =>
      end.call(res, Buffer.concat([...pieces.splice(0), Buffer.from(chunk ?? "", encoding)]));
    next();
  },
  [COPIES]: (run) => (req, res, next) => {
    const { end } = res;
    res.end = (chunk, encoding) => {
      void run.wait(2).then(() => {
        if (chunk?.length) res.write(Buffer.from(chunk, encoding));
        end.call(res);
      });
      return res;
    };
    next();
  },
  "redefines res.statusCode": (run) => (req, res, next) => {
    let code = res.statusCode;
    // As docs/express.md says, late code can set a status that is not configurable.
    const configurable = run.chain.timesOut !== "never";
    const member = { configurable, get: () => code, set: (given) => (code = given) };
    next(void Object.defineProperty(res, "statusCode", member));
  },
  "sets a header to a URL": () => (req, res, next) =>
    next(void res.setHeader("X-Link", new URL("http://app.example/"))),
  "refuses a PUT": () => (req, res, next) => (req.method === "PUT" ? res.sendStatus(401) : next()),
  "fails a PATCH": () => (req, res, next) => next(req.method === "PATCH" && createError(403)),
};

interface Wrapper {
  wrap: (next: http.Handler, run: Run) => http.Handler;
  /** Where plain Express mounts the rest. */
  mount?: string;
  /** What plain Express has in its place, if anything. */
  plain?: (req, res, next) => unknown;
}

const KEY = new http.ContextKey<number>();
const passing = (change: (r: http.Request) => http.Request): Wrapper => ({
  wrap: (next) => http.HandlerFunc((w, r) => next.serveHTTP(w, change(r))),
});

export const WRAPPERS: Record<string, Wrapper> = {
  timeoutHandler: { wrap: (next) => http.timeoutHandler(next, 60_000) },
  maxBytesHandler: { wrap: (next) => http.maxBytesHandler(next, 2 ** 24) },
  stripPrefix: { wrap: (next) => http.stripPrefix("/p", next), mount: "/p" },
  mux: {
    wrap(next) {
      const mux = new http.ServeMux();
      mux.handle("/", next);
      return mux;
    },
  },
  "reads r.express": passing((r) => r.express && r),
  clone: passing((r) => r.clone()),
  withContext: passing((r) => r.withContext(r.context().withValue(KEY, 1).withTimeout(60_000))),
  ForwardingWriter: {
    wrap: (next, run) =>
      http.HandlerFunc(async (w, r) => {
        const recorder = new http.ForwardingWriter(w);
        const at = run.statuses.push(undefined) - 1;
        try {
          await next.serveHTTP(recorder, r);
          run.statuses[at] = recorder.status || 200;
        } finally {
          run.statuses[at] ??= 0;
        }
      }),
  },
  "reads the body": {
    wrap: (next, run) =>
      http.HandlerFunc(async (w, r) => {
        if (!run.isConsumed) await r.bytes();
        await next.serveHTTP(w, r);
      }),
    plain: (req, res, next) => peek(req, res).then(() => next()),
  },
};

/** Waits for the whole body, and puts it back. A read of just what is there does not end it. */
async function peek(req, res) {
  res.on("finish", () => req.readableFlowing ?? req.resume()); // as Node does with an unread body
  const chunks: Buffer[] = [];
  await turn();
  for (; !req.complete; await turn()) {
    if (req.destroyed) throw createError(400, "aborted");
    if (req.readableLength > 0) chunks.push(req.read(req.readableLength));
  }
  if (chunks.length > 0) req.unshift(Buffer.concat(chunks));
}
