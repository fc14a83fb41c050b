import compression from "compression";
import cors from "cors";
import express from "express";
import morgan from "morgan";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import request from "supertest";
import {
  chain,
  fromExpress,
  HandlerFunc,
  notFoundHandler,
  stripPrefix,
  timeoutHandler,
} from "../../../src";
import { ask } from "../../support/raw";
import { gate, serve, temporaryFolder, until } from "../../support/serve";

const through = (middleware, f: HandlerFunc) => serve(fromExpress(middleware)(HandlerFunc(f)));

test("cors, compression and morgan in one chain", async () => {
  const lines: string[] = [];
  const logger = morgan(":method :url :status :res[content-type]", {
    stream: { write: (line) => lines.push(line) },
  });
  const wrap = chain(...[logger, cors({ origin: true }), compression()].map(fromExpress));
  const body = "é".repeat(900);
  const { url, logs } = await serve(
    wrap(
      HandlerFunc((w) => {
        w.header().add("Vary", "Cookie");
        w.write(body);
      }),
    ),
  );

  await request(url)
    .get("/a")
    .set("Origin", "http://a.example")
    .expect("Access-Control-Allow-Origin", "http://a.example")
    .expect("Content-Encoding", "gzip")
    .expect("Vary", "Origin, Cookie, Accept-Encoding")
    .expect("X-Frame-Options", "SAMEORIGIN")
    .expect(200, body);
  await request(url).options("/a").set("Origin", "http://a.example").expect(204);
  await until(() => lines.length === 2);
  expect([lines, logs]).toEqual([
    ["GET /a 200 text/plain; charset=utf-8\n", "OPTIONS /a 204 -\n"],
    [],
  ]);
});

test("flush gets through compression, and waits for it", async () => {
  const received = gate();
  const noise = randomBytes(100_000).toString("hex");
  const { url } = await through(compression(), async (w) => {
    w.write("first");
    await w.flush();
    await received.opened;
    for (let i = 0; i < 20; i++) {
      w.write(noise);
      await w.flush();
    }
  });
  const response = await fetch(url);
  expect(response.headers.get("Content-Encoding")).toBe("gzip");
  let text = "";
  for await (const chunk of response.body as any) {
    text += Buffer.from(chunk).toString();
    received.open();
  }
  expect(text === "first" + noise.repeat(20)).toBe(true);
});

test("a short body under compression still reads as broken", async () => {
  const { port } = await through(compression(), (w) => {
    w.header().set("Content-Length", "5000");
    w.write("short");
  });
  expect((await ask(port, "GET /", "Accept-Encoding: gzip")).complete).toBe(false);
});

test("express.static behind stripPrefix answers, redirects or passes on", async () => {
  const folder = temporaryFolder();
  writeFileSync(`${folder}/a b.txt`, "file");
  const files = fromExpress(express.static(folder))(notFoundHandler());
  const { url, logs } = await serve(stripPrefix("/static", files));
  await request(url).get("/static/a%20b.txt").expect(200, "file");
  await request(url).get("/static").expect(301).expect("Location", "/static/");
  await request(url).get("/static/none").expect(404, "404 page not found\n");
  expect(logs).toEqual([]);
});

test("a body parser's result and its errors come through", async () => {
  const { url, logs } = await through(express.json(), async (w, r) => w.write(await r.text()));
  await request(url).post("/").send({ a: 1 }).expect('{"a":1}');
  await request(url).post("/").type("json").send("{").expect(400, /JSON/);
  expect(logs).toEqual([]);
});

test("the answer to a bad body keeps the CORS headers", async () => {
  const { url } = await through(cors(), async (w, r) => void (await r.json()));
  await request(url).post("/").expect(400).expect("Access-Control-Allow-Origin", "*");
});

test.each([
  ["passes on", (req, res, next) => next(new Error("boom"))],
  [
    "throws",
    () => {
      throw new Error("boom");
    },
  ],
  ["rejects with", () => Promise.reject(new Error("boom"))],
])("an error that the middleware %s is a 500", async (_name, middleware) => {
  const { url, logs } = await through(middleware, () => {});
  await request(url).get("/").expect(500);
  expect(logs).toEqual([expect.stringContaining("boom")]);
});

test("a timeout during the middleware's own answer breaks it off", async () => {
  const stalls = fromExpress((req, res) => void res.write("begun"))(notFoundHandler());
  const { body, complete } = await ask((await serve(timeoutHandler(stalls, 30))).port, "GET /");
  expect([body.toString(), complete]).toEqual(["begun", false]);
});
