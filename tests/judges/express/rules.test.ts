// The rules of the crossing, where plain Express has nothing to compare with.
import compression from "compression";
import cors from "cors";
import express from "express";
import createError from "http-errors";
import multer from "multer";
import { once } from "node:events";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { createGunzip, gzipSync } from "node:zlib";
import request from "supertest";
import * as http from "../../../src";
import { newClient } from "../../support/client";
import { runProgram } from "../../support/program";
import { ask, connect, head, send } from "../../support/raw";
import { gate, serve, serveApp, temporaryFolder, until } from "../../support/serve";
import { FORM, JSON_TYPE, MULTIPART, slowSession, upload } from "./fixtures";

const { fromExpress, HandlerFunc, maxBytesHandler, timeoutHandler, toExpress } = http;

const behind = (middleware, f: http.HandlerFunc) => fromExpress(middleware)(HandlerFunc(f));
const echoParsed: http.HandlerFunc = (w, r) => w.write(JSON.stringify(r.express.req.body));

describe("one request", () => {
  test("a change to r.header shows on req at once, and the other way round", async () => {
    const { port } = await serve((w, r) => {
      const { req } = r.express;
      r.header.del("X-User");
      r.header.add("X-Two", "c");
      req.headers["x-new"] = "1";
      const sent = r.header.values("X-Two");
      const folded = req.get("X-Two");
      req.headers["x-two"] = "a";
      w.write(JSON.stringify([req.get("X-User"), folded, sent, r.header]));
    });
    const { body } = await ask(port, "GET /", "X-User: admin", "X-Two: a", "X-Two: b");
    expect(JSON.parse(String(body))).toEqual([
      null,
      "a, b, c",
      ["a", "b", "c"],
      { Connection: ["close"], "X-New": ["1"], "X-Two": ["a"] },
    ]);
  });

  test("Express code sees a clone, body and all, and the original stays as it was", async () => {
    const inner = behind(express.json(), async (w, r) => {
      const { method, url, hostname, body, headers } = r.express.req;
      w.write(
        JSON.stringify([method, url, hostname, body, headers["content-encoding"], await r.json()]),
      );
    });
    const after = gate<unknown>();
    const { port } = await serve(async (w, r) => {
      const body = r.body.pipe(createGunzip());
      const clone = r.clone({ method: "PUT", url: "/new?a", host: "b.example", body });
      clone.header.del("Content-Encoding");
      await inner.serveHTTP(w, clone);
      const { req } = r.express;
      after.open([
        req.method,
        req.url,
        req.get("Content-Encoding"),
        r.header.get("Content-Encoding"),
      ]);
    });
    const headers = { "Content-Type": JSON_TYPE, "Content-Encoding": "gzip" };
    const { body } = await newClient(port)("POST /old", { headers, body: gzipSync("[1]") });
    expect(JSON.parse(body)).toEqual(["PUT", "/new?a", "b.example", [1], null, [1]]);
    expect(await after.opened).toEqual(["POST", "/old", "gzip", "gzip"]);
  });

  test("a parser reads a body that a handler has buffered, and the bytes stay as sent", async () => {
    const inner = behind(express.json(), async (w, r) => {
      w.write(JSON.stringify(r.express.req.body) + (await r.text()));
    });
    const { url } = await serve((w, r) => r.bytes().then(() => inner.serveHTTP(w, r)));
    await request(url).post("/").type("json").send("[ 1 ]").expect("[1][ 1 ]");
  });

  test.each(["memory", "disk"])("multer's files in %s are there for formFile", async (place) => {
    const files = multer(place === "disk" ? { dest: temporaryFolder() } : {}).any();
    const { url } = await serve(
      behind(files, async (w, r) => {
        const file = await r.formFile("f");
        w.write(`${file?.name} ${await file?.text()}`);
      }),
    );
    await request(url).post("/").type(MULTIPART).send(upload(3)).expect("f.txt xxx");
  });

  test("a parser's own limit replaces the default one", async () => {
    const parser = express.text({ limit: "20mb" });
    const { url } = await serve(
      behind(parser, async (w, r) => w.write(`${(await r.text()).length}`)),
    );
    await request(url).post("/").type("text").send("x".repeat(11e6)).expect("11000000");
  });

  describe.each<[string, any, string, string]>([
    ["multer", multer().any(), MULTIPART, upload(50_000)],
    ["express.urlencoded", express.urlencoded(), FORM, "a".repeat(50_000)],
    [
      "a reader that hears no errors",
      (req, res, next) => req.on("end", next).resume(),
      FORM,
      "a".repeat(50_000),
    ],
  ])("maxBytesHandler around %s", (_name, parser, type, body) => {
    test.each([{}, { "Transfer-Encoding": "chunked" }])("is a 413 (%j)", async (framing) => {
      const { port, logs } = await serve(maxBytesHandler(behind(parser, echoParsed), 1000));
      const headers = { "Content-Type": type, ...framing } as any;
      const answer = await newClient(port)("POST /", { headers, body });
      await sleep(20);
      expect([answer.status, answer.body, logs]).toEqual([
        413,
        expect.stringContaining("1000"),
        [],
      ]);
    });
  });

  test("req shows the route: its path, its values and its mount", async () => {
    const api = new http.ServeMux();
    api.handleFunc("GET /books/{id}", (w, r) => {
      const { baseUrl, route, params } = r.express.req;
      w.write(JSON.stringify([baseUrl, route.path, params]));
    });
    const app = express().use("/:shop", toExpress(http.stripPrefix("/api", api)));
    await request(app)
      .get("/a/api/books/7")
      .expect('["/a/api","/books/{id}",{"shop":"a","id":"7"}]');
  });

  test("a request that falls through has its URL back, with what middleware rewrote", async () => {
    const mux = new http.ServeMux();
    mux.use(fromExpress((req, res, next) => next(void (req.method = "PUT"))));
    mux.handle("/api/", http.stripPrefix("/api", new http.ServeMux()));
    const app = express()
      .use("/m", toExpress(mux, { fallthrough: true }))
      .use((req, res) => res.json([req.method, req.url, req.baseUrl, req.route]));
    await request(app).get("/m/api/x?a").expect(["PUT", "/m/api/x?a", "", null]);
  });

  test("a URL that middleware makes malformed is a 400", async () => {
    const { url } = await serve(
      behind(
        (req, res, next) => next(void (req.url = "/%")),
        () => {},
      ),
    );
    await request(url)
      .get("/")
      .expect(400, /malformed escape/);
  });
});

describe("one set of response headers", () => {
  test("under timeoutHandler, each side sees what the other and what outer code set", async () => {
    const inner = behind(cors({ origin: true }), (w, r) => {
      w.header().add("Vary", "Cookie");
      w.write(`${r.express.res.get("Vary")}`);
    });
    const { url } = await serve((w, r) => {
      w.header().set("Vary", "Accept");
      return timeoutHandler(inner, 60_000).serveHTTP(w, r);
    });
    await request(url)
      .get("/")
      .expect("Vary", "Accept, Origin, Cookie")
      .expect("Accept, Origin,Cookie");
  });

  test("a timeout takes back what was set inside it, by either side", async () => {
    const slow = HandlerFunc((w, r) => {
      r.express.res.set("Content-Length", "1");
      return once(r.context().signal, "abort");
    });
    await request((await serve(timeoutHandler(slow, 20, "late"))).url)
      .get("/")
      .expect(503, "late");
  });

  test("res shows the headers even if it is first asked for after they have left", async () => {
    const { url } = await serve(async (w, r) => {
      await w.flush();
      w.header().set("Content-Type", "text/plain");
      w.write(`${r.express.res.get("X-Frame-Options")}`);
    });
    expect(await (await fetch(url)).text()).toBe("SAMEORIGIN");
  });
});

describe("one owner", () => {
  test.each<[string, http.HandlerFunc]>([
    ["a redirect", (w, r) => http.redirect(w, r, "/", 303)],
    ["a 204", (w) => w.writeHeader(204)],
    [
      "a long body of a declared length",
      (w) => {
        w.header().set("Content-Length", "5000");
        w.write("x".repeat(5000));
      },
    ],
  ])("a session is saved before %s completes", async (_name, answer) => {
    const { port } = await serve(
      behind(slowSession(), (w, r) => {
        const { session } = r.express.req as any;
        if (r.method === "GET") return w.write(String(session.user));
        session.user = "gopher";
        return answer(w, r);
      }),
    );
    const { headers } = await newClient(port)("POST /");
    const cookie = headers["set-cookie"][0].split(";")[0];
    expect((await newClient(port)("GET /", { headers: { cookie } })).body).toBe("gopher");
  });

  test("once res.end is called, a timeout only waits, wherever the delay is", async () => {
    // Timers of one length run in the order in which they were set, so the save ends last.
    const sessions = slowSession(() => sleep(50).then(() => nextTurn()));
    const router = express.Router().use(sessions, (req: any, res) => res.json((req.session.a = 1)));
    const routes = behind(router, () => {});
    const { url, logs } = await serve(timeoutHandler(routes, 50));
    await request(url).get("/").expect(200, "1");
    expect(logs).toEqual([]);
  });

  test("middleware that holds back the head as well gets to send it", async () => {
    const delay = (req, res, next) => {
      const { end } = res;
      res.end = (body) => setTimeout(() => end.call(res.set("X-Late", "1"), body), 30);
      next();
    };
    const { url, logs } = await serve(behind(delay, (w, r) => void r.express.res.send("mine")));
    await request(url).get("/").expect("X-Late", "1").expect(200, "mine");
    expect(logs).toEqual([]);
  });

  test("w and res add to a streamed body in order", async () => {
    const { port } = await serve(async (w, r) => {
      const { res } = r.express;
      await w.flush();
      w.write("a");
      res.write("b");
      w.write("c");
      res.end("d");
    });
    expect(String((await ask(port, "GET /")).body)).toBe("abcd");
  });

  test("of two answers, Express's is sent and the other is logged", async () => {
    const { url, logs } = await serve((w, r) => {
      w.write("ours");
      r.express.res.send("theirs");
    });
    await request(url).get("/").expect("theirs");
    expect(logs).toEqual([expect.stringContaining("answered through res")]);
  });

  test("a response that res began and left is ended with the handler", async () => {
    const { port } = await serve((w, r) => {
      if (r.url.path === "/short") r.express.res.set("Content-Length", "9");
      r.express.res.write("begun");
    });
    const first = await send(port, head("GET /") + head("GET /short") + head("GET /"));
    expect([first.complete, first.rest]).toEqual([true, expect.stringMatching(/\r\n\r\nbegun$/)]);
  });

  test("a wrapped writer learns the status of middleware's own answer", async () => {
    const status = gate<number>();
    const refuses = behind(
      (req, res) => res.sendStatus(418),
      () => {},
    );
    const { url } = await serve(async (w, r) => {
      const wrapped = new http.ForwardingWriter(w);
      await refuses.serveHTTP(wrapped, r);
      status.open(wrapped.status);
    });
    await request(url).get("/").expect(418);
    expect(await status.opened).toBe(418);
  });
});

describe.each(["Server", "toExpress"])("nothing late is fatal, under %s", (host) => {
  async function start(handler: http.Handler) {
    const logs: string[] = [];
    const errorLog = (line) => logs.push(line);
    const server = new http.Server({ handler, errorLog });
    const app = host === "Server" ? server.app : express().use(toExpress(handler, { errorLog }));
    app.set("views", `${__dirname}/views`).set("view engine", "ejs").set("env", "test");
    return { logs, client: newClient((await serveApp(app)).port) };
  }

  test.each<[string, (res) => unknown, number, string]>([
    ["render", (res) => res.render("page", { name: "late" }), 200, "Hello, late"],
    ["a render that fails", (res) => res.render("page"), 500, ""],
    ["sendFile", (res) => res.sendFile(__filename), 200, "this very line"],
    ["a missing download", (res) => res.download("/missing"), 404, ""],
  ])("%s, not awaited, is answered", async (_name, answer, status, text) => {
    const handler = timeoutHandler(
      HandlerFunc((w, r) => void answer(r.express.res)),
      60_000,
    );
    const { client } = await start(handler);
    expect(await client("GET /")).toMatchObject({ status, body: expect.stringContaining(text) });
  });

  test.each<[string, (res) => unknown]>([
    ["render", (res) => setTimeout(() => res.render("page", { name: "late" }), 5)],
    ["json", (res) => setTimeout(() => res.status(500).json(1), 5)],
    ["redirect", (res) => setTimeout(() => res.cookie("a", "1").redirect("/"), 5)],
    ["writeHead", (res) => setTimeout(() => res.writeHead(500).end("x"), 5)],
    ["write", (res) => process.nextTick(() => res.write("x"))],
  ])("%s, not awaited, is logged", async (_name, late) => {
    const { client, logs } = await start(behind(compression(), (w, r) => void late(r.express.res)));
    await client("GET /");
    await until(() => logs.length > 0);
    expect(await client("GET /")).toMatchObject({ status: 200, body: "", isReused: true });
  });

  test("a timeout around slow middleware is a 503 and a log line", async () => {
    const answered = gate();
    const slowCors = cors({
      origin: (origin, done) => void answered.opened.then(() => done(null, true)),
    });
    const { client, logs } = await start(
      timeoutHandler(
        behind(slowCors, () => {}),
        40,
      ),
    );
    expect((await client("GET /", { headers: { Origin: "http://a.example" } })).status).toBe(503);
    answered.open();
    await until(() => logs.length > 0);
    expect(logs).toEqual([expect.stringContaining("after the response had ended")]);
  });

  test("a second next is logged, and runs nothing", async () => {
    const twice = (req, res, next) => [next(), next(new Error("again"))];
    const { client, logs } = await start(behind(twice, (w) => w.write("once")));
    expect([(await client("GET /")).body, logs]).toEqual([
      "once",
      [expect.stringContaining("again")],
    ]);
  });
});

describe("errors keep their meaning", () => {
  const upstream = Object.assign(new Error("secret"), { status: 404, statusCode: 404 });
  const own = (fields) => Object.assign(new Error("own"), { expose: true }, fields);

  test.each<[string, unknown, number, string, number]>([
    ["a 4xx of http-errors", createError(404, "no such book"), 404, "no such book", 0],
    ["a 5xx of http-errors", createError(503, "secret"), 503, "Service Unavailable", 1],
    ["an exposed 5xx", createError(503, "soon", { expose: true }), 503, "soon", 1],
    ["an own error with expose", own({ statusCode: 404 }), 404, "own", 0],
    ["one whose status is no error", own({ status: 302 }), 500, "Internal Server Error", 1],
    ["an HTTP client's error", upstream, 500, "Internal Server Error", 1],
  ])("%s, thrown by a handler", async (_name, thrown, status, text, logged) => {
    const { url, logs } = await serve(behind(cors(), () => Promise.reject(thrown)));
    await request(url).get("/").expect(status, `${text}\n`);
    expect(logs).toHaveLength(logged);
  });

  test("one that middleware passes on has its status, but shows no message", async () => {
    const { url } = await serve(
      behind(
        (req, res, next) => next(upstream),
        () => {},
      ),
    );
    await request(url).get("/").expect(404, "Not Found\n");
  });

  test("under toExpress, the app's error handlers get the very error", async () => {
    const handler = toExpress(HandlerFunc(() => Promise.reject(upstream)));
    const app = express().use(handler, (fault, req, res, _next) => res.json(fault === upstream));
    await request(app).get("/").expect("true");
  });

  test("what res.format passes on is answered", async () => {
    const { url } = await serve((w, r) => void r.express.res.format({ html() {} }));
    await request(url).get("/").accept("json").expect(406);
  });
});

describe("server.app.use", () => {
  test("runs in order, behind helmet and ahead of the handler, whenever it is added", async () => {
    const { server, url } = await serve((w) => w.write(w.header().values("X-Order").join("")));
    await request(url).get("/").expect(200, "");
    const mark = (text) => (req, res, next) => next(void res.append("X-Order", text));
    server.app
      .use(mark("a"))
      .use(mark("b"))
      .get("/own", (req, res) => res.send("own"));
    for (const target of [url, server.app]) {
      await request(target).get("/").expect("ab");
      await request(target).get("/own").expect("X-Frame-Options", "SAMEORIGIN").expect("own");
    }
  });

  test("its headers stay on a handler's 500, and the handler's do not", async () => {
    const { server, port } = await serve((w) => {
      w.header().set("X-Handler", "1");
      throw new Error("boom");
    });
    server.app.use((req, res, next) => next(void res.set("X-App", "1")));
    const { status, headers } = await ask(port, "GET /");
    expect([status, headers["x-app"], headers["x-handler"]]).toEqual([500, ["1"], undefined]);
  });

  test("its errors keep their meaning, and no target gets around it", async () => {
    const { server, port } = await serve((w) => w.write("reached"));
    server.app.use((req, res, next) => next(createError(401)));
    const lines = ["GET /", "GET http://a.example/", "OPTIONS /", "GET http://a:b/", "GET *"];
    const statuses = await Promise.all(lines.map(async (line) => (await ask(port, line)).status));
    expect(statuses).toEqual([401, 401, 401, 400, 401]);
  });

  test("the short cut that is taken without it does not show", async () => {
    const report: http.HandlerFunc = (w, r) => {
      for (const cookie of ["a=1", "b=2"]) w.header().add("Set-Cookie", cookie);
      const { req, res } = r.express;
      const { url, baseUrl, originalUrl, params, query } = req;
      const facts = [url, baseUrl, originalUrl, params, query, res.locals, res.getHeaders()];
      w.write(JSON.stringify([...facts, req.res === res, typeof req.next]));
    };
    const [quick, plain] = [await serve(report), await serve(report)];
    plain.server.app.use((req, res, next) => next());
    const [a, b] = [await ask(quick.port, "GET /a?b"), await ask(plain.port, "GET /a?b")];
    expect({ ...a.headers, date: 0, body: JSON.parse(String(a.body)) }).toEqual({
      ...b.headers,
      date: 0,
      body: JSON.parse(String(b.body)),
    });
  });
});

describe("where it differs from plain Express", () => {
  test("fromExpress refuses an error handler", () => {
    const handler: any = (fault, req, res, next) => next(fault);
    expect(() => fromExpress(handler)).toThrow("error handlers cannot be chained");
  });

  test("an error handler on server.app gets its middleware's errors, not a handler's", async () => {
    const { server, url } = await serve(() => Promise.reject(new Error("from the handler")));
    server.app.use("/app", (req, res, next) => next(new Error("from the app")));
    server.app.use((fault, req, res, _next) => res.status(418).send(fault.message));
    await request(url).get("/app").expect(418, "from the app");
    await request(url).get("/").expect(500, "Internal Server Error\n");
  });

  test("req is a proxy only once the layer has read the body", async () => {
    const { url } = await serve(async (w, r) => {
      const isReal = () => String(r.express.req === r.express.res.req);
      w.write([isReal(), await r.text(), isReal()].join());
    });
    await request(url).post("/").send("read").expect("true,read,false");
  });

  test("a clone's remoteAddr does not change req.ip", async () => {
    const { url } = await serve((w, r) => {
      w.write(r.clone({ remoteAddr: "192.0.2.1:1" }).express.req.ip!);
    });
    await request(url).get("/").expect("127.0.0.1");
  });
});

describe("where the layer could show through", () => {
  test.each(["filter", "map", "find"])(
    "req.%s stays middleware's own after a read",
    async (name) => {
      const { url } = await serve(async (w, r) => {
        r.express.req[name] = "before";
        await r.bytes();
        const seen = r.express.req[name];
        r.express.req[name] = "after";
        w.write([seen, r.express.res.req[name], await r.express.req.toArray()].join());
      });
      await request(url).post("/").send("body").expect("before,after,body");
    },
  );

  test("two cookies are sent though instrumentation has put a header on res", async () => {
    const { server, port } = await serve((w) => {
      for (const name of ["a", "b"]) http.setCookie(w, { name, value: "1" });
    });
    server.nodeServer.prependListener("request", (req, res) => res.setHeader("X-Trace", "1"));
    expect((await ask(port, "GET /")).headers).toMatchObject({
      "set-cookie": ["a=1", "b=1"],
      "x-trace": ["1"],
    });
  });

  test("pipelined requests that wait in Express code cause no warning", async () => {
    const run = runProgram(`
      const waits = http.fromExpress((req, res, next) => setTimeout(next, 50));
      const { server } = await listen(waits(http.notFoundHandler()).serveHTTP);
      const socket = require("node:net").connect(server.nodeServer.address().port, "127.0.0.1");
      socket.write(${JSON.stringify(head("GET /").repeat(30) + head("GET /", "Connection: close"))});
      console.log(String(await socket.toArray()).match(/404 Not/g).length + "");
      await server.close();`);
    expect([await run.exited, run.stdout, run.stderr]).toEqual([0, "31\n", ""]);
  });

  test("a pipeline that begins after the client has left is no fault", async () => {
    const { port, logs, server } = await serve(async (w, r) => {
      const { res } = r.express;
      client.socket.destroy();
      await once(res, "close");
      await pipeline(Readable.from(["a"]), res);
    });
    const client = connect(port);
    client.socket.write(head("GET /"));
    await client.closed.then(() => server.shutdown());
    expect(logs).toEqual([]);
  });

  test.each([
    ["/api/books/7", "/api/books/{id}"],
    ["/api/missing", "none"],
    ["/static/a.css", "/static/"],
  ])("the mount and the route of %s join to %s", async (path, label) => {
    const [mux, api, seen] = [new http.ServeMux(), new http.ServeMux(), gate<string>()];
    api.handleFunc("GET /books/{id}", () => {});
    mux.handle("/api/", http.stripPrefix("/api", api));
    mux.handle(
      "/static/",
      http.stripPrefix(
        "/static/",
        behind(cors(), () => {}),
      ),
    );
    const { server, url } = await serve(mux);
    server.app.use((req, res, next) =>
      next(
        void res.on("finish", () => seen.open(req.route ? req.baseUrl + req.route.path : "none")),
      ),
    );
    await request(url).get(path);
    expect(await seen.opened).toBe(label);
  });
});
