// Runs one scenario on plain Express, which is the judge, and in each way that crosses the layer.
import express, { type Express, type RequestHandler } from "express";
import { setTimeout as sleep } from "node:timers/promises";
import * as http from "../../../src";
import type { Client } from "../../support/client";
import { serve, serveApp } from "../../support/serve";

export interface Scenario {
  name: string;
  /** Made anew for each way. */
  middleware: () => any[];
  /** What the route does with Express's objects before it answers. */
  act?: (req, res) => unknown;
  /** Reads the body through the Request, and gives what plain Express has in `req.body`. */
  read?: (r: http.Request) => Promise<unknown>;
  requests: (client: Client) => Promise<unknown>;
  /** Whether the random chains draw its middleware, and so put it among the wrappers. */
  isDrawn?: boolean;
}

/** All three wrappers at once. The random chains take them apart. */
const wrapAll = (h: http.Handler) => http.stripPrefix("/p", wrapUnmounted(h));
const wrapUnmounted = (h: http.Handler) =>
  http.timeoutHandler(http.maxBytesHandler(h, 2 ** 24), 60_000);

/** Where the scenario's middleware stands to the wrappers. */
export interface Placement {
  name: string;
  outer?: (h: http.Handler) => http.Handler;
  inner?: (h: http.Handler) => http.Handler;
}

export const PLACEMENTS: Placement[] = [
  { name: "alone" },
  { name: "inside the wrappers", outer: wrapAll },
  { name: "outside the wrappers", inner: wrapAll },
];

const mountOf = (wrap) => (wrap ? "/p" : "");
export const prefixOf = ({ outer, inner }: Placement) => mountOf(outer) + mountOf(inner);

const TYPE = "text/plain; charset=utf-8";
const SMALL = "grüß ".repeat(200);
const PIECES = ["ä".repeat(1500), "b".repeat(40_000), "ç"];

async function stream(write: (piece: string) => unknown) {
  for (const piece of PIECES) await sleep(1).then(() => write(piece));
}

/** Each answer as Express code gives it, and as the same is written through `w`. */
export const ANSWERS: Record<string, { res: (res) => unknown; w?: (w) => unknown }> = {
  "empty, res": { res: (res) => res.end() },
  "small, res": { res: (res) => res.status(201).json(SMALL) },
  "streamed, res": {
    res: (res) =>
      stream((piece) => (res.headersSent ? res : res.type(TYPE)).write(piece)).then(() =>
        res.end(),
      ),
  },
  "empty, w": { res: (res) => res.set("Content-Length", "0").end(), w: () => {} },
  "small, w": {
    res: (res) => res.type(TYPE).set("Content-Length", Buffer.byteLength(SMALL)).end(SMALL),
    w: (w) => w.write(SMALL),
  },
  "streamed, w": {
    res: (res) => ANSWERS["streamed, res"].res(res),
    w: (w) => stream((piece) => Promise.resolve(w.write(piece)).then(() => w.flush())),
  },
};

const ROUTES = ["GET /x", "POST /x", "DELETE /x", "GET /y"];

/** What Express code saw, by the answer that each client asks for. */
export type Seen = Record<string, unknown[]>;

function note(seen: Seen, req, facts: unknown) {
  (seen[req.get("X-Answer")] ??= []).push(JSON.parse(JSON.stringify(facts)));
}

function describeReq(req) {
  const { method, url, baseUrl, originalUrl, query, body, user, hostname, ip } = req;
  const file = req.file && [req.file.originalname, req.file.size];
  const headers = { ...req.headers, host: undefined, cookie: undefined };
  const facts = {
    method,
    url,
    baseUrl,
    originalUrl,
    query,
    body,
    user,
    hostname,
    ip,
    file,
    headers,
  };
  return { ...facts, route: req.route.path, visits: req.session?.visits };
}

/** Notes what metrics middleware would, once the response has gone. */
const probe =
  (seen: Seen): RequestHandler =>
  (req, res, next) => {
    res.on("finish", () => note(seen, req, [res.statusCode, req.method, req.route?.path]));
    next();
  };

function plainRoutes({ act, read }: Scenario, seen: Seen) {
  const router = express.Router();
  for (const route of ROUTES) {
    const [method, path] = route.split(" ");
    router[method.toLowerCase()](path, async (req, res) => {
      await act?.(req, res);
      const own = [route, req.method, req.url, req.get("X-User") ?? "", read && req.body];
      note(seen, req, [own, describeReq(req)]);
      await ANSWERS[req.get("X-Answer")].res(res);
    });
  }
  return router;
}

function muxRoutes({ act, read }: Scenario, seen: Seen) {
  const mux = new http.ServeMux();
  for (const route of ROUTES) {
    mux.handleFunc(route, async (w, r) => {
      const { req, res } = r.express;
      await act?.(req, res);
      const own = [r.pattern, r.method, String(r.url), r.header.get("X-User"), await read?.(r)];
      note(seen, req, [own, describeReq(req)]);
      const answer = ANSWERS[r.header.get("X-Answer")];
      await (answer.w ? answer.w(w) : answer.res(res));
    });
  }
  return mux;
}

function configure(app: Express) {
  return app
    .disable("x-powered-by")
    .set("env", "test") // or Express prints each error
    .set("views", `${__dirname}/views`)
    .set("view engine", "ejs");
}

function layered(scenario: Scenario, { outer, inner }: Placement, seen: Seen) {
  const wrappers = [outer, ...scenario.middleware().map(http.fromExpress), inner];
  return http.chain(...wrappers.filter((wrap) => wrap !== undefined))(muxRoutes(scenario, seen));
}

export function plainApp(scenario: Scenario, { outer, inner }: Placement, seen: Seen) {
  const routes = express.Router().use(scenario.middleware());
  routes.use(mountOf(inner) || "/", plainRoutes(scenario, seen));
  return configure(express())
    .use(probe(seen))
    .use(mountOf(outer) || "/", routes);
}

type Build = (scenario: Scenario, placement: Placement, seen: Seen, errorLog) => Express;

/** The apps that cross the layer. Server is given a listener of its own by `start`. */
export const APPS: Record<string, Build> = {
  "toExpress behind the middleware"(scenario, { outer, inner }, seen, errorLog) {
    const mux = muxRoutes(scenario, seen);
    // Under toExpress, a mount stands for a stripPrefix that is outside the middleware.
    const wrap = inner ?? (outer && wrapUnmounted);
    const handler = http.toExpress(wrap?.(mux) ?? mux, { errorLog });
    return configure(express())
      .use(probe(seen))
      .use(mountOf(outer) || "/", scenario.middleware(), handler);
  },
  "toExpress around fromExpress": (scenario, placement, seen, errorLog) =>
    configure(express()).use(
      probe(seen),
      http.toExpress(layered(scenario, placement, seen), { errorLog }),
    ),
};

export const JUDGE = "plain Express";
export const SERVER = "Server with fromExpress";
export const WAYS = [SERVER, ...Object.keys(APPS)];

function serverOptions(scenario: Scenario, placement: Placement, seen: Seen) {
  const handler = http.fromExpress(probe(seen))(layered(scenario, placement, seen));
  return { handler, helmet: false as const };
}

export function serverApp(scenario: Scenario, placement: Placement, seen: Seen, errorLog) {
  return configure(new http.Server({ ...serverOptions(scenario, placement, seen), errorLog }).app);
}

export async function start(way: string, scenario: Scenario, placement: Placement) {
  const seen: Seen = {};
  if (way === SERVER) {
    const options = serverOptions(scenario, placement, seen);
    const { server, port, logs } = await serve(options.handler, options);
    configure(server.app);
    return { port, seen, logs };
  }
  const logs: string[] = [];
  const build = way === JUDGE ? plainApp : APPS[way];
  const { port } = await serveApp(build(scenario, placement, seen, (line) => logs.push(line)));
  return { port, seen, logs };
}
