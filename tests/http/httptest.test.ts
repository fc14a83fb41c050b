import { Readable } from "node:stream";
import { HandlerFunc, maxBytesHandler, ServeMux } from "../../src";
import { newRequest, newServer, ResponseRecorder } from "../../src/http/httptest";
import { build } from "../judges/go/our-subject";
import { RANDOM, readCases } from "../judges/go/recordings";
import { captureConsole } from "../support/serve";

test("a handler is tested without a socket", async () => {
  const mux = new ServeMux();
  mux.handleFunc("POST /{name}", async (w, r) => {
    w.writeHeader(201);
    w.write(`<p>${r.pathValue("name")} ${await r.text()}`);
  });
  const w = new ResponseRecorder();
  await mux.serveHTTP(w, newRequest("POST", "/a", "é"));
  expect([w.code, w.text(), w.flushed]).toEqual([201, "<p>a é", false]);
  expect(w.result().header.get("Content-Type")).toBe("text/html; charset=utf-8");
  expect(w.result().header.get("Content-Length")).toBe("7");
});

test("the recorder gives the answers that Go's server gave", async () => {
  captureConsole("error");
  const cases = readCases(RANDOM).filter(({ name }) => name === "writer");
  expect(cases.length).toBeGreaterThan(100);
  for (const testCase of cases) {
    const { line, answer } = testCase.requests[0];
    const w = new ResponseRecorder();
    await build(testCase).handler.serveHTTP(w, newRequest("GET", line.slice(4)));
    const { status, header, body } = w.result();
    header.del("Connection");
    const headers = Object.fromEntries([...header].map(([name, all]) => [name.toLowerCase(), all]));
    expect({ status, headers }).toEqual({ status: answer!.status, headers: answer!.headers });
    expect(answer!.bodyLength ? body.length : body.toString()).toBe(
      answer!.bodyLength ?? answer!.body,
    );
  }
});

test("newRequest fills in what a server would", () => {
  expect(newRequest("GET", "/a?b=1")).toMatchObject({
    host: "example.com",
    proto: "HTTP/1.1",
    remoteAddr: "192.0.2.1:1234",
    contentLength: 0,
    tls: undefined,
  });
  expect(newRequest("PUT", "https://a.example/", "é")).toMatchObject({
    host: "a.example",
    contentLength: 2,
    tls: { serverName: "a.example" },
  });
  expect(newRequest("GET", "/").withPathValue("id", "7").pathValue("id")).toBe("7");
  expect(() => newRequest("GET", "home")).toThrow("neither a path nor a whole URL");
  expect(() => newRequest("GET", "/").express).toThrow("supertest");
});

test("a stream as the body has no length, and limits still apply", async () => {
  const r = newRequest("POST", "/", Readable.from(["ab", "c"]));
  const handler = maxBytesHandler(
    HandlerFunc(async (w, r) => w.write(await r.text())),
    2,
  );
  expect(r.contentLength).toBe(-1);
  await expect(handler.serveHTTP(new ResponseRecorder(), r)).rejects.toMatchObject({ status: 413 });
});

test("newServer serves on a free loopback port until it is closed", async () => {
  const { url, close } = await newServer(HandlerFunc((w) => w.write("up")));
  expect([url, await (await fetch(url)).text()]).toEqual([
    expect.stringMatching(/^http:\/\/127.0.0.1:\d+$/),
    "up",
  ]);
  await close();
  await expect(fetch(url)).rejects.toThrow();
});
