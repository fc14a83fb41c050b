// Runs the one-line recipes of docs/from-go.md, as they are printed there.
import express from "express";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import net from "node:net";
import tls from "node:tls";
import zlib from "node:zlib";
import request from "supertest";
import { HandlerFunc, toExpress } from "../../src";
import { newRequest, ResponseRecorder } from "../../src/http/httptest";
import { read } from "../support/docs";
import { ROOT } from "../support/process";
import { ask, connect, head } from "../support/raw";
import { afterTest, serve } from "../support/serve";

/** Evaluates the first code in the row that begins with `goName`. */
function recipe(goName: string, scope: object) {
  const rows = read("docs/from-go.md").split("\n");
  const row = rows.find((line) => line.startsWith(`| \`${goName}`))!;
  const code = /`(.*?)`/.exec(row.split("|")[2])![1];
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  return new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope));
}

test("queries and cookies", () => {
  const r = newRequest("GET", "/a;b?q=1;r=2");
  r.header.set("Cookie", "a=1; b=2; a=3");
  expect(String(recipe("AllowQuerySemicolons", { r }).url)).toBe("/a;b?q=1&r=2");
  expect(recipe("URL.Query()", { r })).toBe("1;r=2");
  expect(recipe("CookiesNamed", { r, name: "a" }).map(({ value }) => value)).toEqual(["1", "3"]);
});

test("JSON and dates", () => {
  const w = new ResponseRecorder();
  recipe("json.NewEncoder", { w, v: { a: 1 } });
  expect(w.text()).toBe('{"a":1}\n');
  const text = recipe("TimeFormat", { date: new Date(1257894000_000) });
  expect(text).toBe("Tue, 10 Nov 2009 23:00:00 GMT");
  expect(recipe("ParseTime", { text }).getTime()).toBe(1257894000_000);
});

test("a zipped body", async () => {
  const r = newRequest("POST", "/", zlib.gzipSync("[1]"));
  r.header.set("Content-Encoding", "gzip");
  const unzipped = recipe("r.Body = gzip", { r, zlib });
  unzipped.header.del("Content-Encoding");
  expect(await unzipped.json()).toEqual([1]);
});

test("aborting a response sends nothing, and logs nothing", async () => {
  const { port, logs, server } = await serve((w, r) => void recipe("panic", { r }));
  expect((await ask(port, "GET /")).status).toBe(0);
  await server.shutdown();
  expect(logs).toEqual([]);
});

test("connections: their start, their local address and their end", async () => {
  const { port, server } = await serve((w, r) => {
    recipe("SetKeepAlivesEnabled", { w });
    w.write(`port ${recipe("LocalAddrContextKey", { r }).port}`);
  });
  const f = jest.fn();
  recipe("ConnState", { server, f });
  const client = connect(port);
  client.socket.write(head("GET /"));
  expect(await client.closed).toContain(`port ${port}`);
  expect(f).toHaveBeenCalledTimes(1);
});

test("a client's certificate", async () => {
  const [cert, key] = ["cert", "key"].map((name) =>
    readFileSync(`${ROOT}/tests/http/server/tls/${name}.pem`),
  );
  const { port } = await serve((w, r) => w.write(recipe("TLS.Peer", { r }).subject.CN), {
    tls: { cert, key, ca: cert, requestCert: true },
  });
  const options = { host: "127.0.0.1", servername: "localhost", port, cert, key, ca: cert };
  const client = connect(port, tls.connect(options));
  client.socket.write(head("GET /", "Connection: close"));
  expect(await client.closed).toMatch(/localhost$/);
});

test("a listener of one's own", async () => {
  const listener = net.createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const h = HandlerFunc((w) => w.write("served"));
  const server = recipe("Serve(listener", { express, toExpress, h, listener });
  afterTest(() => server.close());
  await request(server).get("/").expect(200, "served");
});
