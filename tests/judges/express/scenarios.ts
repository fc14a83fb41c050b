// The packages that real services use, each with requests that show what it does.
import compression from "compression";
import cors from "cors";
import express from "express";
import { rateLimit } from "express-rate-limit";
import session from "express-session";
import createError from "http-errors";
import methodOverride from "method-override";
import multer from "multer";
import { AsyncLocalStorage } from "node:async_hooks";
import { gzipSync } from "node:zlib";
import { Passport } from "passport";
import { Strategy } from "passport-local";
import { FORM, JSON_TYPE, MULTIPART, slowSession, upload } from "./fixtures";
import type { Scenario } from "./ways";

const get =
  (headers = {}) =>
  async (client) => {
    await client("GET /x?a=1", { headers });
    await client("GET /x", { headers });
  };

const post =
  (type: string, ...bodies: (string | Buffer)[]) =>
  async (client) => {
    for (const body of bodies) {
      const headers = { "Content-Type": type };
      await client("POST /x", { headers, body });
      await client("POST /x", { headers: { ...headers, "Transfer-Encoding": "chunked" }, body });
    }
  };

const json = (r) => r.json();
const fields = async (r) => ({ a: await r.formValue("a") });

function passportChain() {
  const passport = new Passport();
  passport.use(new Strategy((name, password, done) => done(null, password === "secret" && name)));
  passport.serializeUser((user, done) => done(null, user));
  passport.deserializeUser((user, done) => done(null, user));
  const login = passport.authenticate("local", { failWithError: true });
  const onPost = (req, res, next) => (req.method === "POST" ? login(req, res, next) : next());
  const sessions = session({ secret: "s", resave: false, saveUninitialized: false });
  return [express.urlencoded(), sessions, passport.session(), onPost];
}

const storage = new AsyncLocalStorage<string>();

export const SCENARIOS: Scenario[] = [
  {
    name: "no middleware to speak of",
    middleware: () => [(req, res, next) => next()],
    requests: get(),
  },
  {
    name: "express-session on a slow store",
    isDrawn: true,
    middleware: () => [slowSession()],
    act: (req) => (req.session.visits = (req.session.visits ?? 0) + 1),
    requests: get(),
  },
  {
    name: "compression behind express-session",
    isDrawn: true,
    middleware: () => [slowSession(), compression({ threshold: 10 })],
    act: (req) => (req.session.visits = (req.session.visits ?? 0) + 1),
    requests: get({ "Accept-Encoding": "gzip" }),
  },
  {
    name: "passport",
    middleware: passportChain,
    async requests(client) {
      for (const password of ["guess", "secret"]) {
        const body = `username=gopher&password=${password}`;
        await client("POST /x", { headers: { "Content-Type": FORM }, body });
        await client("GET /x");
      }
    },
  },
  {
    name: "multer",
    middleware: () => [multer({ limits: { fileSize: 60_000 } }).single("f")],
    read: fields,
    requests: post(MULTIPART, upload(50_000)),
  },
  {
    name: "method-override",
    middleware: () => [methodOverride("_method")],
    requests: async (client) => [await client("POST /x?_method=DELETE"), await client("POST /x")],
  },
  {
    name: "a rewritten URL",
    middleware: () => [(req, res, next) => next(void (req.url = req.url.replace("/x", "/y")))],
    requests: get(),
  },
  {
    name: "changed request headers",
    middleware: () => [
      (req, res, next) => {
        if (req.query.a) delete req.headers["x-user"];
        else req.headers["x-user"] = "guest";
        next();
      },
    ],
    requests: get({ "X-User": "admin" }),
  },
  {
    name: "express-rate-limit",
    middleware: () => [rateLimit({ limit: 1, keyGenerator: (req) => req.get("X-Answer")! })],
    requests: get(),
  },
  {
    name: "http-errors, passed on",
    middleware: () => [
      cors(),
      (req, res, next) =>
        next(createError(req.query.a ? 503 : 403, { headers: { "X-Wait": "7" } })),
    ],
    requests: get(),
  },
  {
    name: "http-errors, thrown by the route",
    middleware: () => [cors()],
    act(req) {
      throw createError(req.query.a ? 502 : 410, { headers: { "X-Why": ["a", "b"] } });
    },
    requests: get(),
  },
  {
    name: "errors with a status or without",
    middleware: () => [
      (req, res, next) => {
        res.status(402).set("X-Kept", "1");
        next(req.query.a ? { statusCode: 409 } : new Error("plain"));
      },
    ],
    requests: get(),
  },
  {
    name: "ejs, in middleware",
    middleware: () => [(req, res) => res.render(req.query.a ? "page" : "missing", { name: "é" })],
    requests: get(),
  },
  {
    name: "compression",
    isDrawn: true,
    middleware: () => [compression()],
    requests: get({ "Accept-Encoding": "gzip" }),
  },
  {
    name: "cors with a slow origin callback",
    middleware: () => [cors({ origin: (origin, done) => setTimeout(done, 5, null, origin) })],
    async requests(client) {
      const headers = { Origin: "http://a.example" };
      await client("OPTIONS /x", { headers });
      await client("GET /x", { headers });
    },
  },
  {
    name: "an async context",
    isDrawn: true,
    middleware: () => [(req, res, next) => storage.run(req.originalUrl, next), express.json()],
    act: (req, res) => res.set("X-Store", storage.getStore()),
    requests: (client) => get()(client).then(() => post(JSON_TYPE, "[1]")(client)),
  },
  {
    name: "express.json, not strict, with a limit",
    middleware: () => [express.json({ strict: false, limit: 100 })],
    read: json,
    requests: post(
      JSON_TYPE,
      '"é"',
      "null",
      "7",
      '{"a":[1]}',
      "{",
      JSON.stringify("x".repeat(200)),
    ),
  },
  {
    name: "express.json for any type, with a reviver",
    middleware: () => [
      express.json({ type: "*/*", reviver: (key, v) => (key === "a" ? v + 1 : v) }),
    ],
    read: json,
    requests: post(FORM, '{"a":1}'),
  },
  {
    name: "express.json of a compressed body",
    middleware: () => [express.json()],
    read: json,
    requests: (client) =>
      client("POST /x", {
        headers: { "Content-Type": JSON_TYPE, "Content-Encoding": "gzip" },
        body: gzipSync('["é"]'),
      }),
  },
  {
    name: "express.urlencoded, extended, in Latin-1",
    middleware: () => [express.urlencoded({ extended: true, defaultCharset: "iso-8859-1" })],
    read: fields,
    requests: post(FORM, "a=%E9"),
  },
  {
    name: "express.text for JSON",
    middleware: () => [express.text({ type: "*/*" })],
    read: (r) => r.text(),
    requests: post(JSON_TYPE, '{ "a": "é" }', '"é"'),
  },
  {
    name: "express.raw for any type",
    middleware: () => [express.raw({ type: () => true })],
    read: (r) => r.bytes(),
    requests: post(JSON_TYPE, Buffer.from([0xff, 0, 1])),
  },
  {
    name: "a Router",
    middleware() {
      const router = express.Router().use(slowSession());
      router.get("{/p}/own/:id", (req: any, res) =>
        res.json((req.session.at = [req.baseUrl, req.params])),
      );
      return [router];
    },
    requests: async (client) => [await client("GET /own/7"), await client("GET /x")],
  },
  {
    name: "a sub-app",
    middleware() {
      const app = express().disable("x-powered-by").set("json spaces", 2);
      return [app.get("{/p}/own", (req, res) => res.render("page", { name: req.baseUrl }))];
    },
    requests: async (client) => [await client("GET /own"), await client("GET /x")],
  },
];
