import express from "express";
import express4 from "express4";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import request from "supertest";
import * as http from "../../../src";
import { ask } from "../../support/raw";
import { serve, serveApp } from "../../support/serve";

const { HandlerFunc, ServeMux, toExpress } = http;

function booksMux() {
  const mux = new ServeMux();
  mux.handleFunc("GET /books/{id}", (w, r) => w.write(`${r.url.path} ${r.requestURI}`));
  mux.handleFunc("/gone", http.notFound);
  return mux;
}

const legacy = (req, res) => res.send(`legacy ${req.url}`);
const reportError = (fault, req, res, _next) =>
  res.status(fault.status ?? 500).send(`app: ${fault.message}`);

test("under a mount path, the mux answers everything", async () => {
  const app = express().use("/api", toExpress(booksMux())).use(legacy);
  await request(app).get("/api/books/7?x").expect(200, "/books/7 /api/books/7?x");
  await request(app).get("/api/other").expect(404, "404 page not found\n");
  await request(app).put("/api/books/7").expect(405);
  await request(app).get("/other").expect(200, "legacy /other");
});

test("with fallthrough, only the mux's own 404 and 405 go on, and leave no trace", async () => {
  const mux = booksMux();
  mux.use((next) =>
    HandlerFunc(async (w, r) => {
      w.header().set("X-Mux", "1");
      await next.serveHTTP(w, r);
    }),
  );
  const app = express()
    .use("/api", toExpress(mux, { fallthrough: true }))
    .use(legacy);
  await request(app).get("/api/books/7").expect("X-Mux", "1").expect(200);
  await request(app).get("/api/gone").expect(404);
  await request(app).get("/api/other").expect(200, "legacy /api/other");
  const { headers } = await request(app)
    .put("/api/books/7")
    .expect(200)
    .expect("Content-Type", /html/);
  expect([headers.allow, headers["x-mux"], headers["x-powered-by"]]).toEqual([
    undefined,
    undefined,
    "Express",
  ]);
  expect((await ask((await serveApp(app)).port, "GET /api/%zz")).body.toString()).toMatch(
    /^legacy/,
  );
});

test("a request that falls through still has its body", async () => {
  const app = express()
    .use(toExpress(booksMux(), { fallthrough: true }), express.json())
    .use((req, res) => res.json(req.body));
  await request(app).post("/other").send({ a: 1 }).expect({ a: 1 });
});

describe("after a body parser", () => {
  const post = (parser, read) => {
    const handler = HandlerFunc(async (w, r) => w.write(JSON.stringify(await read(r))));
    return request(express().use(parser, toExpress(handler), reportError)).post("/");
  };
  const fields = (r) => r.parseForm().then(() => r.postForm.toString());

  test("express.json", async () => {
    await post(express.json(), (r) => r.json())
      .send({ a: ["é"] })
      .expect('{"a":["é"]}');
    await post(express.json(), async (r) => String(await r.body.toArray()))
      .send([1])
      .expect('"[1]"');
    await post(express.json(), (r) => r.text())
      .type("json")
      .send("")
      .expect('""');
    await post(express.json(), fields).send("a=1").expect('"a=1"');
    await post(express.json(), (r) => r.json())
      .set({ "Content-Type": "application/json; charset=utf-16le", "Content-Encoding": "gzip" })
      .serialize((bytes) => bytes)
      .send(gzipSync(Buffer.from('["é"]', "utf16le")))
      .expect('["é"]');
  });

  test.each([false, true])("express.urlencoded, extended: %s", async (extended) => {
    await post(express.urlencoded({ extended }), fields)
      .send("a=1&a=2&b[c]=%C3%A9")
      .expect('"a=1&a=2&b%5Bc%5D=%C3%A9"');
  });

  test("express.text and express.raw", async () => {
    await post(express.text(), (r) => r.text())
      .type("text")
      .send("é")
      .expect('"é"');
    await post(express.raw(), (r) => r.text())
      .type("bin")
      .send(Buffer.from("é"))
      .expect('"é"');
  });

  test("express.raw unzips, so a signature needs a read ahead of it", async () => {
    await post(express.raw(), (r) => r.text())
      .set({ "Content-Type": "application/octet-stream", "Content-Encoding": "gzip" })
      .send(gzipSync("plain"))
      .expect(200, /plain/);
  });

  test("one that keeps nothing gives an error, not a hang", async () => {
    const drain = (req, res, next) => req.resume().on("end", next);
    await post(drain, (r) => r.text())
      .send("lost")
      .expect(500, /has read the body/);
  });
});

test.each([
  ["directly", (handler) => handler],
  ["inside timeoutHandler", (handler) => http.timeoutHandler(handler, 60_000)],
])("earlier headers and cookies are kept %s", async (_name, wrap) => {
  const earlier = (req, res, next) => {
    res.cookie("a", "1").set({ "X-Keep": "1", "X-Drop": "1" });
    next();
  };
  const handler = HandlerFunc((w) => {
    http.setCookie(w, { name: "b", value: w.header().get("X-Keep") });
    w.header().del("X-Drop");
  });
  const { headers } = await request(express().use(earlier, toExpress(wrap(handler)))).get("/");
  expect([headers["set-cookie"], headers["x-keep"], headers["x-drop"]]).toEqual([
    ["a=1; Path=/", "b=1"],
    "1",
    undefined,
  ]);
});

test.each<[string, http.HandlerFunc, number, RegExp]>([
  [
    "an Error",
    (w) => {
      w.header().set("Content-Encoding", "gzip");
      w.write("unsent");
      throw new Error("boom");
    },
    500,
    /^app: boom$/,
  ],
  ["undefined", () => Promise.reject(undefined), 500, /^app: handler threw undefined/],
  ['"route"', () => Promise.reject("route"), 500, /^app: handler threw 'route'/],
  ["a bad body", async (w, r) => void (await r.json()), 400, /^app: .*not valid JSON/],
])("%s goes to the app's error handler", async (_name, f, status, body) => {
  const app = express().use(toExpress(HandlerFunc(f)), legacy, reportError);
  await request(app).post("/").send("{").expect(status, body);
});

test("an error after sending breaks the response and goes to errorLog", async () => {
  const errorLog = jest.fn();
  const handler = HandlerFunc((w) => w.flush().then(() => Promise.reject(new Error("boom"))));
  const { port } = await serveApp(express().use(toExpress(handler, { errorLog })));
  expect((await ask(port, "GET /")).complete).toBe(false);
  expect(errorLog).toHaveBeenCalledWith(expect.stringContaining("boom"));
});

test("r.express shares the response's headers, and can answer by itself", async () => {
  const { url, logs } = await serve((w, r) => {
    const header = w.header();
    const { res } = r.express;
    header.set("X-Ours", "1");
    res.cookie("theirs", "1");
    if (r.url.path === "/res") res.status(201).json(res.get("X-Ours"));
    else w.write(header.get("Set-Cookie"));
  });
  await request(url).get("/res").expect("X-Frame-Options", "SAMEORIGIN").expect(201, '"1"');
  await request(url)
    .get("/w")
    .expect("X-Ours", "1")
    .expect("Set-Cookie", /theirs/)
    .expect("theirs=1; Path=/");
  expect(logs).toEqual([]);
});

test("as a bare listener, it answers and logs as Server does", async () => {
  const logs: string[] = [];
  const mux = booksMux();
  mux.handleFunc("/boom", () => Promise.reject(new Error("secret")));
  mux.handleFunc("/json", async (w, r) => r.express.res.json(await r.json()));
  const listener = toExpress(mux, { fallthrough: true, errorLog: (line) => logs.push(line) });
  for (const target of [listener, createServer(listener)]) {
    await request(target).get("/books/7?x").expect(200, "/books/7 /books/7?x");
    await request(target).get("/other").expect(404, "404 page not found\n");
    await request(target).get("/boom").expect(500, "Internal Server Error\n");
    await request(target).post("/json").send([1]).expect(200, [1]);
    await request(target)
      .post("/json")
      .send("{")
      .expect(400, /not valid JSON/);
    expect(logs.splice(0)).toEqual([expect.stringMatching(/^GET \/boom: handler failed.*secret/)]);
  }
});

describe("in an Express 4 app", () => {
  const appOf = (mux) =>
    express4()
      .use("/api", express4.json(), toExpress(mux, { fallthrough: true }))
      .use(legacy, reportError);

  test("routes, mounts, bodies, errors and fallthrough work", async () => {
    const mux = booksMux();
    mux.handleFunc("/json", async (w, r) => r.express.res.json(await r.json()));
    mux.handleFunc("/text", async (w, r) => w.write(await r.text()));
    mux.handleFunc("/boom", () => Promise.reject(new Error("boom")));
    mux.handleFunc("/file", (w, r) => r.express.res.sendFile(__filename));
    const app = appOf(mux);
    await request(app).get("/api/books/7").expect(200, "/books/7 /api/books/7");
    await request(app).post("/api/json").send([1]).expect(200, [1]);
    await request(app).post("/api/text").type("text").send("plain").expect(200, "plain");
    await request(app).get("/api/boom").expect(500, "app: boom");
    await request(app).get("/api/file").expect(200).expect("Accept-Ranges", "bytes");
    await request(app).get("/api/other").expect(200, "legacy /api/other");
  });

  test("a body that was read and not kept passes for an empty object", async () => {
    const drain = (req, res, next) => req.resume().on("end", next);
    const echo = toExpress(HandlerFunc(async (w, r) => w.write(await r.text())));
    await request(express4().use(express4.json(), drain, echo))
      .post("/")
      .type("text")
      .send("lost")
      .expect("{}");
    // With no parser ahead of it, the read fails.
    const shows = (fault, req, res, _next) => res.send(fault.message);
    await request(express4().use(drain, echo, shows))
      .post("/")
      .send("lost")
      .expect(/has read the body/);
  });

  test("r.express gives Express 4's objects, whatever the types say", async () => {
    const mux = new ServeMux();
    mux.handleFunc("/", (w, r) => r.express.res.json(r.express.req.query));
    await request(appOf(mux))
      .get("/api/?a[b]=1")
      .expect({ a: { b: "1" } });
  });
});
