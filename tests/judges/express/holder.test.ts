// Whoever has the response ends it, and wrappers learn its status.
import compression from "compression";
import express from "express";
import session from "express-session";
import multer from "multer";
import { once } from "node:events";
import { createReadStream, writeFileSync } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import * as http from "../../../src";
import { logging } from "../../../src/examples/recover/main";
import { ask, connect, head } from "../../support/raw";
import { captureConsole, gate, serve, serveApp, temporaryFolder, until } from "../../support/serve";
import { MULTIPART, upload } from "./fixtures";
import { NOISE } from "./random/run";

const { fromExpress, HandlerFunc } = http;
const behind = (middleware, f: http.HandlerFunc) => fromExpress(middleware)(HandlerFunc(f));

function folderWith(text: string) {
  const folder = temporaryFolder();
  writeFileSync(`${folder}/a.txt`, text);
  return folder;
}

test.each([3000, 96 * 1024, 300_000])("compression around fileServer, %i bytes", async (size) => {
  const text = NOISE.slice(0, size);
  const { url, logs } = await serve(fromExpress(compression())(http.fileServer(folderWith(text))));
  const response = await request(url).get("/a.txt").expect("Content-Encoding", "gzip");
  expect([response.text === text, logs]).toEqual([true, []]);
});

test("an override of app.response.write may keep the chunks of a file", async () => {
  const text = NOISE.slice(0, 400_000);
  const { server, url } = await serve(http.fileServer(folderWith(text)));
  const kept: Buffer[] = [];
  const response: any = server.app.response;
  const { write } = response;
  response.write = function (chunk, ...rest) {
    kept.push(chunk);
    return write.call(this, chunk, ...rest);
  };
  await request(url).get("/a.txt").expect(200);
  expect(kept.join("") === text).toBe(true);
});

describe("a client that leaves", () => {
  test.each(["in a route", "behind a late next"])("does not cost a session %s", async (where) => {
    const [store, left, unwound] = [new session.MemoryStore(), gate(), gate()];
    const pay = (req, res) => res.json((req.session.paid = true));
    const slow = async (req, res, next) => {
      client.socket.destroy();
      await left.opened;
      return where === "in a route" ? pay(req, res) : next();
    };
    const inner = http.chain(
      fromExpress(session({ store, secret: "s", resave: false, saveUninitialized: false })),
      fromExpress(slow),
    )(HandlerFunc((w, r) => w.write(String(((r.express.req as any).session.paid = true)))));
    const { port, logs } = await serve(async (w, r) => {
      await http.timeoutHandler(inner, 60_000).serveHTTP(w, r);
      unwound.open();
    });
    const client = connect(port);
    client.socket.write(head("GET /"));
    await unwound.opened.then(() => sleep(5)).then(left.open);
    await until(() => JSON.stringify((store as any).sessions).includes("paid"));
    expect(logs).toEqual([]);
  });

  test("before a stream is sent does not cost a session", async () => {
    const store = new session.MemoryStore();
    const sessions = session({ store, secret: "s", resave: false, saveUninitialized: false });
    const { port, logs } = await serve(
      behind(sessions, async (w, r) => {
        (r.express.req as any).session.paid = true;
        client.socket.destroy();
        await once(r.context().signal, "abort");
        await http.copy(w, r, Readable.from([NOISE, NOISE]));
      }),
    );
    const client = connect(port);
    client.socket.write(head("GET /"));
    await until(() => JSON.stringify((store as any).sessions).includes("paid"));
    expect(logs).toEqual([]);
  });

  test("after the answer, with its upload unfinished, closes req", async () => {
    const closed = gate();
    const answers = (req, res) => [req.on("close", closed.open), res.send("early")];
    const client = connect((await serve(behind(answers, () => {}))).port);
    client.socket.write(head("POST /", "Content-Length: 9") + "part");
    await until(() => client.received.endsWith("early")).then(() => client.socket.destroy());
    await expect(closed.opened).resolves.toBeUndefined();
  });

  test("in the middle of a multer upload is not logged, but a real failure is", async () => {
    const entered = gate();
    const fails = (req, res, next) =>
      res.on("close", () => next(new Error("the database is down")));
    const { port, logs, server } = await serve((w, r) => {
      entered.open();
      return behind(r.method === "POST" ? multer().any() : fails, () => {}).serveHTTP(w, r);
    });
    const start = head("POST /", `Content-Type: ${MULTIPART}`, "Content-Length: 9999");
    for (const sent of [start + upload(50).slice(0, -20), head("GET /")]) {
      connect(port).socket.end(sent);
    }
    await entered.opened.then(() => until(() => logs.length)).then(() => server.shutdown());
    expect(logs).toEqual([expect.stringContaining("the database is down")]);
  });
});

describe("what a handler gives res to send", () => {
  test("a file's stream is sent whole, and closed", async () => {
    const file = createReadStream(`${folderWith(NOISE)}/a.txt`);
    const { url, logs } = await serve((w, r) => file.pipe(r.express.res.type("text")));
    expect([(await request(url).get("/")).text === NOISE, logs]).toEqual([true, []]);
    await until(() => file.closed);
  });

  test.each<[string, http.HandlerFunc, string]>([
    [
      "a stream that it has awaited",
      (w, r) => pipeline(Readable.from(["a"]), r.express.res, { end: false }),
      "a",
    ],
    [
      "a view that it keeps for itself",
      (w, r) => r.express.res.render("page", { name: "" }, () => {}),
      "",
    ],
    [
      "a file that is missing, if it answers instead",
      async (w, r) => {
        await new Promise((resolve) => r.express.res.sendFile("/missing", resolve));
        w.write("none");
      },
      "none",
    ],
  ])("%s leaves the end to the layer", async (_name, handler, text) => {
    const { url, server, logs } = await serve(handler);
    server.app.set("views", `${__dirname}/views`).set("view engine", "ejs");
    expect([await (await fetch(url)).text(), logs]).toEqual([text, []]);
  });

  test("a timeout takes it back", async () => {
    const silent = HandlerFunc((w, r) => new Readable({ read() {} }).pipe(r.express.res));
    await request((await serve(http.timeoutHandler(silent, 20, "late"))).url)
      .get("/")
      .expect(503, "late");
  });

  test("its failure is the handler's throw, or is answered if the handler stays", async () => {
    const caught = gate<any>();
    const inner = HandlerFunc((w, r) => {
      r.express.res.sendFile("/missing");
      if (r.url.path === "/stays") return once(r.express.res, "finish");
    });
    const { url } = await serve((w, r) => inner(w, r)?.catch(caught.open));
    await request(url).get("/").expect(200);
    expect(await caught.opened).toMatchObject({ status: 404 });
    await request(url).get("/stays").expect(404);
  });
});

test.each<[string, http.HandlerFunc, number]>([
  ["res.json", (w, r) => r.express.res.status(422).json({}), 422],
  ["res.sendFile", (w, r) => r.express.res.sendFile(__filename), 206],
  ["res.status alone", (w, r) => r.express.res.status(204), 204],
  ["res.status, then w", (w, r) => w.write(String(r.express.res.status(201).statusCode)), 201],
  ["w, then res", (w, r) => [w.writeHeader(202), r.express.res.json({})], 202],
])("the recover example's logger learns the status of %s", async (_name, handler, status) => {
  const lines = captureConsole("log");
  const { url, logs } = await serve(logging(HandlerFunc(handler)));
  await request(url).get("/").set("Range", "bytes=0-1").buffer(true).expect(status);
  await until(() => lines.length);
  expect([lines, logs]).toEqual([[`GET / ${status}`], []]);
});

test("a wrapper of one's own hears that status once, through writeHeader", async () => {
  const heard: number[] = [];
  const mux = new http.ServeMux();
  mux.handle("/", { serveHTTP: (w, r) => void r.express.res.sendStatus(418) });
  const { url } = await serve((w, r) => {
    const writeHeader = (status) => w.writeHeader(heard[heard.push(status) - 1]);
    const own = { header: () => w.header(), write: (c) => w.write(c), flush: () => w.flush() };
    return http.stripPrefix("", mux).serveHTTP({ ...own, writeHeader }, r);
  });
  await request(url).get("/").expect(418);
  expect(heard).toEqual([418]);
});

test.each<[string, http.HandlerFunc]>([
  ["w", (w) => w.write("body")],
  ["res", (w, r) => r.express.res.send("body")],
])("middleware that delays the end of an answer through %s adds its footer", async (_name, f) => {
  const footer = (req, res, next) => {
    const { end } = res;
    res.end = (chunk) => {
      res.removeHeader("Content-Length");
      res.write(chunk);
      setTimeout(() => [res.write(" footer"), end.call(res)], 10);
    };
    next();
  };
  const { url, logs } = await serve(behind(footer, f));
  await request(url).get("/").expect(200, "body footer");
  expect(logs).toEqual([]);
});

test("res.end sends the last byte of a declared length, and may be called twice", async () => {
  const { url, logs } = await serve((w, r) => {
    const { res } = r.express;
    w.header().set("Content-Length", "5000");
    w.write("x".repeat(5000));
    res.end().end();
  });
  await request(url).get("/").expect(200, "x".repeat(5000));
  expect(logs).toEqual([]);
});

async function* idles() {
  yield "a";
  await sleep(60_000, null, { ref: false });
}

test.each<[string, http.HandlerFunc]>([
  ["copy's idle flush", (w, r) => http.copy(w, r, Readable.from(idles()))],
  ["a long write", (w) => w.write("x".repeat(5000))],
  ["the end", (w) => w.write("short")],
])("a writeHead hook that throws during %s is a 500, and is logged", async (_name, f) => {
  const hook = (req, res, next) => {
    const { writeHead } = res;
    res.writeHead = () => {
      res.writeHead = writeHead;
      throw new Error("the hook broke");
    };
    next();
  };
  const { port, logs } = await serve(behind(hook, f));
  const { status, body } = await ask(port, "GET /");
  expect([status, String(body), logs]).toEqual([
    500,
    "Internal Server Error\n",
    [expect.stringContaining("the hook broke")],
  ]);
});

describe("what stays unlike plain Express", () => {
  test("next(err) after next() is only logged", async () => {
    const timesOut = (req, res, next) => [
      next(),
      setTimeout(() => next(new Error("timed out")), 5),
    ];
    const { url, logs } = await serve(
      behind(timesOut, (w) => until(() => logs.length).then(() => w.write("slow"))),
    );
    await request(url).get("/").expect(200, "slow");
    expect(logs).toEqual([expect.stringContaining("timed out")]);
  });

  test("after next() in a streamed answer, res can go on and w cannot", async () => {
    const begins = (req, res, next) => [res.write("a"), next()];
    const { port, logs } = await serve(
      behind(begins, (w, r) => (r.url.path === "/res" ? r.express.res.write("b") : w.write("b"))),
    );
    expect(String((await ask(port, "GET /res")).body)).toBe("ab");
    expect([(await ask(port, "GET /w")).complete, logs.length]).toEqual([false, 1]);
  });

  test("a malformed path or Host is a 400, unless it falls through", async () => {
    const mux = new http.ServeMux();
    const appOf = (fallthrough) =>
      express().use(http.toExpress(mux, { fallthrough }), (req, res) => res.end());
    for (const [fallthrough, status] of [
      [false, 400],
      [true, 200],
    ]) {
      const { port, url } = await serveApp(appOf(fallthrough));
      expect((await ask(port, "GET /%zz")).status).toBe(status);
      await request(url).get("/").set("Host", "a b").expect(Number(status));
    }
  });

  test("server.app ignores its routing settings, and a Router takes its own", async () => {
    const { server, url } = await serve(http.notFound);
    const answer = (req, res) => res.end();
    server.app.enable("case sensitive routing").get("/app", answer);
    server.app.use(express.Router({ caseSensitive: true }).get("/router", answer));
    await request(url).get("/APP").expect(200);
    await request(url).get("/ROUTER").expect(404);
  });

  test("a class that is wrapped by hand tells its wrapper nothing of res", async () => {
    const lines = captureConsole("log");
    const teapot: http.Handler = { serveHTTP: (w, r) => void r.express.res.sendStatus(418) };
    const { url } = await serve(logging(teapot));
    await request(url).get("/").expect(418);
    await request((await serve(http.chain(logging)(teapot))).url)
      .get("/")
      .expect(418);
    expect(lines).toEqual(["GET / 200", "GET / 418"]);
  });
});
