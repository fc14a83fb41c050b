// What Express code does with `req` works as on Node's own, with a stand-in or without.
import express from "express";
import multer from "multer";
import { setTimeout as sleep } from "node:timers/promises";
import * as http from "../../../src";
import { newClient } from "../../support/client";
import { ask, connect, head, parseResponse } from "../../support/raw";
import { gate, serve, serveApp, until } from "../../support/serve";
import { FORM, JSON_TYPE, MULTIPART, upload } from "./fixtures";

const { fromExpress, HandlerFunc, maxBytesHandler } = http;
const CHUNKED = "Transfer-Encoding: chunked";

const reading = (next: http.Handler) =>
  HandlerFunc((w, r) => r.bytes().then(() => next.serveHTTP(w, r)));

describe.each<[string, http.Middleware]>([
  ["the real req", (next) => next],
  ["a stand-in for a limit", (next) => maxBytesHandler(next, 1e6)],
  ["a stand-in for a read", reading],
])("on %s", (_name, wrap) => {
  const start = (middleware, options = {}) =>
    serve(wrap(fromExpress(middleware)(http.notFoundHandler())), options);
  const whole = (path = "/") =>
    `${head(`POST ${path}`, CHUNKED, `Content-Type: ${JSON_TYPE}`)}3\r\n[1]\r\n0\r\n\r\n`;
  async function post(port: number, path?: string) {
    const client = connect(port);
    client.socket.write(whole(path));
    return client;
  }

  test("an app answers, and Node keeps its own request", async () => {
    const app = express().use(express.json(), (req, res) => res.json(req.body));
    const { port, logs } = await start(app);
    const client = await post(port);
    client.socket.write(head("GET /", "Connection: close"));
    const first = parseResponse(await client.closed);
    expect([String(first.body), parseResponse(first.rest).status, logs]).toEqual(["[1]", 200, []]);
  });

  test("destroy closes the connection", async () => {
    const { port, logs } = await start((req) => req.destroy());
    expect([await (await post(port)).closed, logs]).toEqual(["", []]);
  });

  test("setTimeout closes the connection, unless someone listens", async () => {
    const { port } = await start((req, res) => {
      req.setTimeout(20);
      if (req.path === "/heard")
        res.on("timeout", () => res.set("Connection", "close").sendStatus(503));
    });
    expect(await (await post(port)).closed).toBe("");
    expect(await (await post(port, "/heard")).closed).toMatch(/^HTTP\/1.1 503/);
  });

  const setsTimeout = (ms: number) => (req, res) =>
    res.end(`[${req.setTimeout(ms).socket.timeout}]`);

  test("setTimeout(20) lasts for one request, so the connection stays", async () => {
    const client = await post((await start(setsTimeout(20))).port);
    await until(() => client.received.endsWith("[20]"));
    await sleep(100); // time enough to be cut, and no other limit is near
    client.socket.write(head("GET /", "Connection: close"));
    expect((await client.closed).match(/\[20\]/g)).toHaveLength(2);
  });

  test("setTimeout(0) lasts for one request, so idleTimeout closes the connection", async () => {
    const client = await post((await start(setsTimeout(0), { idleTimeout: 1000 })).port);
    expect(await client.closed).toMatch(/\[0\]$/);
  });

  test("close is heard when the client leaves", async () => {
    const closed = gate();
    const { port } = await start((req) => [req.on("close", closed.open), client.socket.destroy()]);
    const client = await post(port);
    await expect(closed.opened).resolves.toBeUndefined();
  });

  test("the body can be read after the answer", async () => {
    const got = gate<string>();
    const { port } = await start((req, res) => {
      req.on("data", (chunk) => got.open(String(chunk)));
      res.sendStatus(202);
    });
    await post(port);
    expect(await got.opened).toBe("[1]");
  });
});

test("a stand-in hears the timeout of an upload that stalls", async () => {
  const waits = (req, res) =>
    req.setTimeout(20, () => res.set("Connection", "close").sendStatus(408));
  const { port } = await serve(maxBytesHandler(fromExpress(waits)(http.notFoundHandler()), 99));
  const client = connect(port);
  client.socket.write(head("POST /", CHUNKED));
  await until(() => client.received.startsWith("HTTP/1.1 408"));
});

test.each([
  ["express.json", express.json(), "{}"],
  ["a wait for the end", (req, res, next) => req.on("end", next).resume(), ""],
])("an empty body that has been read is still there for %s", async (_name, middleware, text) => {
  const echo = HandlerFunc((w, r) => w.write(JSON.stringify(r.express.req.body) ?? ""));
  const { port } = await serve(reading(fromExpress(middleware)(echo)));
  const { status, body } = await ask(
    port,
    "POST /",
    `Content-Type: ${JSON_TYPE}`,
    "Content-Length: 0",
  );
  expect([status, String(body)]).toEqual([200, text]);
});

test("a body that has been streamed to its end is finished for a parser too", async () => {
  const parsed = fromExpress(express.json())(
    HandlerFunc((w, r) => w.write(typeof r.express.req.body)),
  );
  const { port } = await serve((w, r) => r.body.toArray().then(() => parsed.serveHTTP(w, r)));
  const sent = { headers: { "Content-Type": JSON_TYPE }, body: "[1]" };
  expect(await newClient(port)("POST /", sent)).toMatchObject({ status: 200, body: "undefined" });
});

test.each<[string, any, string, (size: number) => string, (r) => Promise<unknown>]>([
  ["json", express.json(), JSON_TYPE, (size) => `["${"x".repeat(size)}"]`, (r) => r.json()],
  [
    "urlencoded",
    express.urlencoded(),
    FORM,
    (size) => `a=${"é".repeat(size / 2)}`,
    (r) => r.formValue("a"),
  ],
  ["text", express.text(), "text/plain", (size) => "x".repeat(size), (r) => r.body.toArray()],
  ["multer", multer().any(), MULTIPART, upload, (r) => r.formFile("f")],
])(
  "maxBytesHandler limits a chunked body that %s has read",
  async (_name, parser, type, bodyOf, read) => {
    const limited = maxBytesHandler(
      HandlerFunc(async (w, r) => void (await read(r))),
      100,
    );
    const app = express().set("env", "test").use(parser, http.toExpress(limited));
    const client = newClient((await serveApp(app)).port);
    const headers = { "Content-Type": type, "Transfer-Encoding": "chunked" };
    expect((await client("POST /", { headers, body: bodyOf(80) })).status).toBe(200);
    expect((await client("POST /", { headers, body: bodyOf(5000) })).status).toBe(413);
  },
);

test("a parser that refuses a body gets it from a client that waits for 100 Continue", async () => {
  const { port } = await serve(fromExpress(express.json({ limit: 2 }))(http.notFoundHandler()));
  const client = connect(port);
  const headers = [`Content-Type: ${JSON_TYPE}`, "Content-Length: 3", "Connection: close"];
  client.socket.write(head("POST /", "Expect: 100-continue", ...headers));
  await until(() => client.received.includes("100 Continue"));
  client.socket.write("[1]");
  expect(parseResponse(await client.closed).status).toBe(413);
});

test("an app that answers a stand-in's 413 by itself leaves nothing to log", async () => {
  const app = express().use(express.json(), (fault, req, res, _next) =>
    res.status(413).send("mine"),
  );
  const { port, logs } = await serve(maxBytesHandler(fromExpress(app)(http.notFoundHandler()), 2));
  const sent = { headers: { "Content-Type": JSON_TYPE }, body: "[1]" };
  expect((await newClient(port)("POST /", sent)).body).toBe("mine");
  await sleep(20);
  expect(logs).toEqual([]);
});
