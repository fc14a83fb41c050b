// The guide's table of common mistakes, and their relatives.
import express from "express";
import assert from "node:assert";
import request from "supertest";
import * as http from "../../../src";
import { ResponseRecorder } from "../../../src/http/httptest";
import { ROOT } from "../../support/process";
import { captureConsole, serve, until } from "../../support/serve";

const { HandlerFunc } = http;

class Home {
  serveHTTP() {}
}

class FromGo {
  ServeHTTP() {}
}

test.each<[string, (mux) => unknown, RegExp]>([
  ["a class to handle", (mux) => mux.handle("/", Home), /class Home.*new Home\(\)$/],
  ["a class to handleFunc", (mux) => mux.handleFunc("/", Home), /new Home\(\), .* by handle$/],
  ["a class to HandlerFunc", () => HandlerFunc(Home as any), /new Home\(\)/],
  ["a class to Server", () => new http.Server({ handler: Home as any }), /new Home\(\)/],
  ["ServeHTTP", (mux) => mux.handle("/", new FromGo()), /spelled ServeHTTP. Write serveHTTP/],
  ["serveHttp", (mux) => mux.handle("/", { serveHttp() {} }), /spelled serveHttp/],
  ["ServeHTTP to handleFunc", (mux) => mux.handleFunc("/", new FromGo()), /serveHTTP.*handle$/],
  ["a Handler to handleFunc", (mux) => mux.handleFunc("/", new Home()), /a Handler.*handle\(/],
  ["a mux to HandlerFunc", (mux) => HandlerFunc(mux), /got a Handler/],
  ["an object with no method", (mux) => mux.handle("/", {}), /got object.*serveHTTP method/],
  ["a call", (mux) => mux.handleFunc("/", Promise.resolve()), /a promise; pass it without calling/],
  ["a Router", (mux) => mux.handle("/", express.Router()), /Express code.*fromExpress/],
])("%s is refused, with what to write", (_name, mistake, message) => {
  const mux = new http.ServeMux();
  expect(() => mistake(mux)).toThrow(message);
  expect(mux.routes()).toEqual([]);
});

test("what only looks like those is taken", () => {
  const mux = new http.ServeMux();
  const api = { classify() {} };
  mux.handleFunc("/method", api.classify);
  mux.handleFunc("/adapted", HandlerFunc(api.classify));
  mux.handle(
    "/static",
    class {
      static serveHTTP() {}
    },
  );
  expect(mux.routes()).toHaveLength(3);
});

test("a forgotten mux answers 404", async () => {
  new http.ServeMux().handleFunc("/", (w) => w.write("unreached"));
  await request(new http.Server().app).get("/").expect(404);
});

const home = (w) => w.write("home");
const passes: http.Middleware = (next) => HandlerFunc((w, r) => next.serveHTTP(w, r));

test.each<[string, (mux) => unknown, number, RegExp]>([
  ["middleware as a middle argument", (mux) => mux.handleFunc("/", passes, home), 200, /^$/],
  [
    "Express middleware as a middle argument",
    (mux) => mux.handleFunc("/", (req, res, next) => next(), home),
    500,
    /Internal/,
  ],
  [
    "a file server without stripPrefix",
    (mux) => mux.handle("/static/", http.fileServer(`${ROOT}/src/examples/files/public`)),
    404,
    /not found/,
  ],
])("%s has the result that the guide gives", async (_name, mistake, status, text) => {
  const mux = new http.ServeMux();
  mistake(mux);
  const response = await request((await serve(mux)).url).get("/static/hello.txt");
  expect([response.status, response.text]).toEqual([status, expect.stringMatching(text)]);
});

test.each<[string, (next) => unknown]>([
  ["next()", (next) => next()],
  ["next(err)", (next) => next(new Error("refused"))],
  ["next.serveHTTP()", (next) => next.serveHTTP()],
])("%s is a 500, and the log says what to write", async (_name, call) => {
  const slips: http.Middleware = (next) => HandlerFunc(() => call(next));
  for (const handler of [slips(HandlerFunc(home)), http.chain(slips)(new Home())]) {
    const { url, logs } = await serve(handler);
    await request(url).get("/").expect(500);
    expect(logs).toEqual([expect.stringContaining("write return next.serveHTTP(w, r)")]);
  }
});

test("next(w, r) only looks like that, and works", async () => {
  const calls = http.chain((next: any) => HandlerFunc((w, r) => next(w, r)));
  const { url, logs } = await serve(calls(HandlerFunc(home)));
  await request(url).get("/").expect(200, "home");
  expect(logs).toEqual([]);
});

test.each<[string, (req, res) => unknown, object | undefined, number, RegExp]>([
  ["no braces and no body", (req, res) => res.json({}), undefined, 400, /^$/],
  ["no braces and a JSON body", (req, res) => res.json({}), { a: 1 }, 200, /returned a value/],
  ["braces and no body", (req, res) => void res.json({}), undefined, 200, /await missing/],
  ["braces and a JSON body", (req, res) => void res.json({}), { a: 1 }, 200, /^$/],
])("Express's res.json with %s does as the guide says", async (_name, f, body, status, log) => {
  const { url, logs, server } = await serve(f);
  await request(url)
    .post("/")
    .send(body)
    .expect(status, status === 400 ? /JSON/ : "");
  await server.shutdown();
  expect(logs.join()).toMatch(log);
});

test("a function of the type HandlerFunc is not yet a Handler", () => {
  const hello: http.HandlerFunc = home;
  // @ts-expect-error the compiler refuses it too
  expect(() => new http.ServeMux().handle("/hello", hello)).toThrow("got a bare function");
});

describe.each<[string, http.Middleware]>([
  ["alone", (h) => h],
  ["under timeoutHandler", (h) => http.timeoutHandler(h, 60_000)],
  ["behind a wrapper", (h) => HandlerFunc((w, r) => h.serveHTTP(new http.ForwardingWriter(w), r))],
])("%s", (_place, wrap) => {
  async function outcomeOf(f) {
    const { url, logs } = await serve(wrap(HandlerFunc(f)));
    const { text } = await request(url).post("/").send({ a: 1 });
    return [text, logs];
  }

  test.each<[string, (w, r) => unknown, string, RegExp]>([
    ["w.end(text)", (w) => w.end("hello"), "", /has no end.*w\.write\(text\)/],
    ["w.end()", (w) => [w.write("kept"), w.end()], "kept", /has no end/],
    ["a returned string", () => "hi", "", /returned a value.*w\.write/],
    ["a returned object", async () => ({ a: 1 }), "", /returned a value.*JSON\.stringify/],
    ["a returned Response", () => new Response("hi"), "", /returned a value/],
    ["a promise as JSON", (w, r) => w.write(JSON.stringify(r.json())), "{}", /await r\.json/],
    ["a promise as text", (w, r) => w.write(`${r.text()}`), "[object Promise]", /await missing/],
    ["a written promise", (w, r) => w.write(r.text()), "Internal Server Error\n", /await missing/],
    [
      "a missing value",
      (w, r) => w.write(r.url.query().get("q")),
      "Internal Server Error\n",
      /got null\./,
    ],
    ["a written object", (w) => w.write({}), "Internal Server Error\n", /JSON\.stringify/],
  ])("%s is logged, with what to write", async (_name, f, text, message) => {
    expect(await outcomeOf(f)).toEqual([text, [expect.stringMatching(message)]]);
  });

  test.each<[string, (w, r) => unknown, string]>([
    ["beside a body", (w) => [w.write("a")], "a"],
    ["beside a 204", (w) => [w.writeHeader(204)], ""],
    ["beside a 202", (w) => [w.writeHeader(202)], ""],
    ["beside a 200", async (w) => [w.writeHeader(200)], ""],
    ["beside a status on res", (w, r) => [r.express.res.status(202)], ""],
    ["beside a redirect", (w, r) => [http.redirect(w, r, "http://127.0.0.1/", 300)], ""],
    ["that cannot be looked at", () => new Proxy({}, { get: () => assert.fail("looked") }), ""],
    ["beside an answer through res", (w, r) => [r.express.res.send("a")], "a"],
    ["that is no body", (w, r) => http.copy(w, r, null), ""],
  ])("a result %s is ignored in silence", async (_name, f, text) => {
    expect(await outcomeOf(f)).toEqual([text, []]);
  });

  test("so is a result on a HEAD", async () => {
    const { url, logs } = await serve(wrap(HandlerFunc(() => ({ found: true }))));
    await request(url).head("/").expect(200);
    expect(logs).toEqual([]);
  });

  test("a returned value does not hide a missing await", async () => {
    const forgets = HandlerFunc((w) => ["a"].map((text) => setTimeout(() => w.write(text), 5)));
    const { url, logs } = await serve(wrap(forgets));
    await request(url).get("/").expect(200, "");
    await until(() => logs.length === 2);
    expect(logs.join()).toMatch(/returned a value.*is an await missing/);
  });
});

test("a class that returns its answer is told so too", async () => {
  const mux: any = new http.ServeMux();
  mux.handle("/", { serveHTTP: () => "hi" });
  const { url, logs } = await serve(mux);
  await request(url).get("/").expect(200, "");
  expect(logs).toEqual([expect.stringContaining("returned a value")]);
});

test("the recorder has no end either", () => {
  const lines = captureConsole("error");
  (new ResponseRecorder() as any).end("hello");
  expect(lines).toEqual([expect.stringContaining("has no end")]);
});

test("copy in Go's form, without the request, says what to write", async () => {
  const { url, logs } = await serve((w) => (http.copy as any)(w, new Blob(["hi"]).stream()));
  await request(url).get("/").expect(500);
  expect(logs).toEqual([expect.stringContaining("copy(w, r, source)")]);
});
