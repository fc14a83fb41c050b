// Runs the one-line recipes of docs/from-go.md, as they are printed there.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import net from "node:net";
import tls from "node:tls";
import zlib from "node:zlib";
import request from "supertest";
import ts from "typescript";
import {
  copy,
  fromExpress,
  HandlerFunc,
  notFoundHandler,
  ServeMux,
  Server,
  stripPrefix,
  timeoutHandler,
  toExpress,
} from "../../src";
import { newRequest, ResponseRecorder } from "../../src/http/httptest";
import { evaluate, read } from "../support/docs";
import { ROOT, succeed } from "../support/process";
import { ask, connect, head } from "../support/raw";
import { afterTest, serve, temporaryFolder } from "../support/serve";

/** The first code in the row that begins with `goName`. */
function codeFor(goName: string) {
  const rows = read("docs/from-go.md").split("\n");
  const row = rows.find((line) => line.startsWith(`| \`${goName}`))!;
  return /`(.*?)`/.exec(row.split("|")[2])![1];
}

const recipe = (goName: string, scope: object) =>
  evaluate(codeFor(goName).replace(/ as \w+/, ""), scope);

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

test("an int64 loses digits, unless it is read as the page says", async () => {
  const body = '{"id":1234567890123456789}';
  expect(JSON.stringify(await newRequest("POST", "/", body).json())).toBe(
    '{"id":1234567890123456800}',
  );

  const [parse, stringify] = ["parse", "stringify"].map(
    (name) => new RegExp(`\`(JSON\\.${name}\\((?!v\\)).*?)\``).exec(read("docs/from-go.md"))![1],
  );
  const others = '[{"id":null},{"id":"12"},{"id":1.5},{"id":1e+30},{"id":{"id":-7}},{"a":1}]';
  const sent = `{"id":1234567890123456789,"others":${others}}`;
  const program = ts.transpile(
    `const r = { text: async () => '${sent}' };
    const body = ${parse};
    console.log(typeof body.id, ${stringify});`,
    { target: ts.ScriptTarget.ES2023 },
  );
  // Node 20 has behind this flag what later versions have by default.
  const flags = process.version.startsWith("v20.") ? ["--harmony-json-parse-with-source"] : [];
  const printed = await succeed(process.execPath, [...flags, "--input-type=module", "-e", program]);
  expect(printed).toBe(`bigint ${sent}\n`);
});

test("a JSON key keeps its letter case", async () => {
  expect(await newRequest("POST", "/", '{"Name":"a"}').json()).toEqual({ Name: "a" });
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
  expect(read("tests/http/types.fixture.ts")).toContain(codeFor("TLS.Peer")); // so it compiles
});

test("a listener of one's own", async () => {
  const listener = net.createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const h = HandlerFunc((w) => w.write("served"));
  const server = recipe("Serve`", { createServer, toExpress, h, listener });
  afterTest(() => server.close());
  await request(server).get("/").expect(200, "served");
});

test("a Unix socket", async () => {
  const path = `${temporaryFolder()}/app.sock`;
  const server = recipe("Serve(listener", {
    Server,
    path,
    h: HandlerFunc((w) => w.write("served")),
  });
  afterTest(() => server.close());
  await server.listen();
  await request(`http+unix://${encodeURIComponent(path)}`)
    .get("/")
    .expect(200, "served");
});

test("a reverse proxy relays, and gives up on an upstream that is silent", async () => {
  const { url: target } = await serve(async (w, r) => {
    if (r.url.path === "/silent") await once(r.context().signal, "abort");
    w.write(`${String(r.url)} ${await r.text()}`);
  });
  // http-proxy, beneath it, calls util._extend, of which Node warns from 22 on.
  jest.doMock("util", () => ({ ...jest.requireActual("util"), _extend: Object.assign }));
  const { createProxyMiddleware } = jest.requireActual("http-proxy-middleware");
  const scope = { fromExpress, createProxyMiddleware, notFoundHandler, target };
  const code = codeFor("httputil.ReverseProxy");
  const [patient, hasty] = [
    await serve(evaluate(code, scope)),
    await serve(evaluate(code.replace("30_000", "50"), scope)),
  ];
  await request(patient.url).post("/a?b").send("body").expect(200, "/a?b body");
  await request(hasty.url).get("/silent").expect(504);
  expect([...patient.logs, ...hasty.logs]).toEqual([]);
});

test("a relayed answer is whole once two headers are deleted", async () => {
  const text = "x".repeat(5000);
  const upstream = await serve((w) => {
    w.header().set("Content-Encoding", "gzip");
    w.write(zlib.gzipSync(text));
  });
  const { url } = await serve(async (w, r) => {
    const response = await fetch(upstream.url);
    for (const [name, value] of response.headers) w.header().set(name, value);
    for (const name of ["Content-Encoding", "Content-Length"]) w.header().del(name);
    await evaluate(codeFor("io.Copy(w, response").replace("await ", ""), { copy, w, r, response });
  });
  expect(await (await fetch(url)).text()).toBe(text);
});

test("r.pattern is hidden behind a copy", async () => {
  const mux = new ServeMux();
  mux.handleFunc("/a", () => {});
  const copying = (copyOf) => HandlerFunc((w, r) => mux.serveHTTP(w, copyOf(r)));
  const copies = [copying((r) => r.clone()), copying((r) => r.withContext(r.context()))];
  const patterns = [mux, ...copies, stripPrefix("", mux), timeoutHandler(mux, 60_000)].map(
    async (handler) => {
      const r = newRequest("GET", "/a");
      await handler.serveHTTP(new ResponseRecorder(), r);
      return r.pattern;
    },
  );
  expect(await Promise.all(patterns)).toEqual(["/a", "", "", "", ""]);
});
