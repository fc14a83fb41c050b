// Builds one chain twice: on plain Express, which is the judge, and across the layer.
import express, { type Express } from "express";
import { once } from "node:events";
import type { Server as NodeServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import * as http from "../../../../src";
import { RES_ANSWERS, W_ANSWERS } from "./ends";
import { MIDDLEWARE, WRAPPERS } from "./links";
import { digest, type Run } from "./run";
import { firingTimeout } from "./timeouts";

export interface Side {
  server: NodeServer;
  /** Resolves once no handler is running. */
  stop(): Promise<void>;
}

function middlewareOf(name: string, run: Run): any[] {
  const note = (req, res, next) => {
    run.noteReq(`after ${name}`, req);
    run.isConsumed ||= req.body !== undefined;
    next();
  };
  return [MIDDLEWARE[name](run), note];
}

const hasLink = ({ chain }: Run, name: string) => chain.links.includes(name);

/** After its client has left, plain Express has no body to give, and Go has. */
const readsBody = ({ chain, isConsumed }: Run) =>
  chain.readsBody && !isConsumed && chain.leaves !== "waiting" && chain.answer !== "echo";

/** Whether the end has a moment to reach before it answers, or after. */
const pauses = ({ chain }: Run) => chain.leaves === "waiting" || chain.timesOut !== "never";

/** The end of a chain as Express code. It waits for nothing unless the chain asks it to. */
function route(
  run: Run,
  answer: (res, run: Run, req) => unknown,
  note = (req) => run.noteReq("end", req),
) {
  const finish = (req, res) => {
    if (req.session) req.session.visits = 1;
    return answer(res, run, req);
  };
  return (req, res) => {
    note(req);
    if (!readsBody(run) && !pauses(run)) return finish(req, res);
    return (async () => {
      if (readsBody(run)) run.note("read", { body: digest(await buffer(req)) });
      await run.reach("waiting");
      await finish(req, res);
      await run.reach("answered");
    })();
  };
}

function expressEnd(run: Run): any {
  const { end, answer } = run.chain;
  if (end === "w") {
    return route(run, W_ANSWERS[answer].plain, ({ method, url }) =>
      run.note("end", { method, url }),
    );
  }
  const handler = route(run, RES_ANSWERS[answer]);
  if (end === "Router") return express.Router().all("/x", handler);
  return end === "app" ? configure(express()).all("/x", handler) : handler;
}

function layerEnd(run: Run): http.Handler {
  const { end, answer } = run.chain;
  if (end === "res") {
    const handler = expressEnd(run);
    return http.HandlerFunc((w, r) => handler(r.express.req, r.express.res));
  }
  if (end !== "w") return http.fromExpress(expressEnd(run))(http.notFoundHandler());

  const finish = (w, r): any => {
    if (hasLink(run, "session")) r.express.req.session.visits = 1;
    return W_ANSWERS[answer].w(w, run, r);
  };
  return http.HandlerFunc((w, r) => {
    run.note("end", { method: r.method, url: String(r.url) });
    if (!readsBody(run) && !pauses(run)) return finish(w, r);
    return (async () => {
      if (readsBody(run)) run.note("read", { body: digest(await r.bytes()) });
      await run.reach("waiting");
      await finish(w, r);
      await run.reach("answered");
    })();
  });
}

function configure(app: Express) {
  return app
    .disable("x-powered-by")
    .set("env", "test") // or Express prints each error
    .set("views", `${__dirname}/../views`)
    .set("view engine", "ejs");
}

/** A failure as the log and an error handler both name it. A view adds its own words. */
const failure = (text: string) => `failed: ${/boom/.test(text) ? "boom" : text.split("\n")[0]}`;

/** The request before the chain's own takes its time, so that the chain runs while it waits its turn. */
const turnOf = (url: string) => sleep(url.endsWith("?before") ? 10 : 0);
const answerNext = (req, res) => turnOf(req.url).then(() => res.end("next"));

/** An ordinary app around `middle`, which notes the errors that reach its end. */
async function listen(run: Run, middle: unknown[]): Promise<Side> {
  const app = configure(express()).get("/next", answerNext);
  app.use((req, res, next) => {
    res.prependListener("finish", () => (run.wasRead ??= req.readableDidRead));
    next();
  });
  app.use(...(middle as any[])).use((fault, req, res, next) => {
    run.wasRead ??= req.readableDidRead;
    if (!(fault.status < 500)) run.faults.push(failure(fault.message));
    next(fault);
  });
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server, stop: async () => void server.close().closeAllConnections() };
}

export function startPlain(run: Run): Promise<Side> {
  const stack = run.chain.links.reduceRight(
    (rest: any[], name) => {
      if (name in MIDDLEWARE) return [...middlewareOf(name, run), ...rest];
      const { mount, plain } = WRAPPERS[name];
      if (mount) return [configure(express()).use(mount, rest)];
      return plain ? [plain, ...rest] : rest;
    },
    [expressEnd(run)],
  );
  return listen(run, stack);
}

export async function startOurs(run: Run): Promise<Side> {
  const { host, ahead, timesOut, timeoutAt } = run.chain;
  const links = run.chain.links.toSpliced(timeoutAt, 0, ...(timesOut === "never" ? [] : ["fires"]));
  const leading = [...links, ""].findIndex((name) => !(name in MIDDLEWARE));
  const split = host === "Server" ? 0 : Math.min(ahead, leading);
  const outside = links.slice(0, split).flatMap((name) => middlewareOf(name, run));
  const handler = links.slice(split).reduceRight((next, name) => {
    if (name === "fires") return firingTimeout(next, run);
    if (name in WRAPPERS) return WRAPPERS[name].wrap(next, run);
    return http.chain(...middlewareOf(name, run).map(http.fromExpress))(next);
  }, layerEnd(run));
  const errorLog = (line: string) =>
    run.faults.push(
      /: handler failed/.test(line) ? failure(line.replace(/^.*?Error: /, "")) : line,
    );
  if (host === "toExpress") return listen(run, [...outside, http.toExpress(handler, { errorLog })]);

  const serveHTTP = (w, r) =>
    r.url.path === "/next"
      ? turnOf(r.requestURI).then(() => w.write("next"))
      : handler.serveHTTP(w, r);
  const options = { addr: "127.0.0.1:0", helmet: false as const, errorLog };
  const server = new http.Server({ ...options, handler: { serveHTTP } });
  configure(server.app);
  if (host === "server.app.use") server.app.get("/next", answerNext);
  for (const middleware of outside) server.app.use(middleware);
  await server.listen();
  return { server: server.nodeServer, stop: () => server.close() };
}
