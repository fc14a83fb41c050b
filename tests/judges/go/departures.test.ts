// A test for each row of the tables of departures in docs/from-go.md.
import express from "express";
import { symlinkSync, writeFileSync } from "node:fs";
import request from "supertest";
import {
  fileServer,
  HandlerFunc,
  serveContent,
  serveFile,
  ServeMux,
  stripPrefix,
  timeoutHandler,
  toExpress,
} from "../../../src";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";
import { ask, connect, head, send } from "../../support/raw";
import { gate, serve, serveApp, temporaryFolder, until } from "../../support/serve";

function form(body: string, type = "application/x-www-form-urlencoded") {
  const r = newRequest("POST", "/", body);
  r.header.set("Content-Type", type);
  return r;
}

test("a handler that throws gets a 500 with no detail, and is logged", async () => {
  const { url, logs } = await serve(() => Promise.reject(new Error("secret")));
  await request(url).get("/").expect(500, "Internal Server Error\n");
  expect(logs).toEqual([expect.stringContaining("secret")]);
});

test("a mux's redirect keeps the prefix", async () => {
  const mux = new ServeMux();
  mux.handleFunc("/blog/", (w) => w.write("blog"));
  const { port } = await serve(stripPrefix("/a", stripPrefix("/b/", mux)));
  expect((await ask(port, "GET /a/b/blog?x=1")).headers.location).toEqual(["/a/b/blog/?x=1"]);
  expect((await ask(port, "GET /a/b/blog/")).body.toString()).toBe("blog");

  const mounted = await serveApp(express().use("/:shop", toExpress(mux)));
  expect((await ask(mounted.port, "GET /v1/blog")).headers.location).toEqual(["/v1/blog/"]);
  expect((await ask(mounted.port, "GET /\\x/blog")).headers.location).toEqual(["/%5Cx/blog/"]);
});

test("a write after the handler has finished is dropped and logged", async () => {
  const { url, logs } = await serve((w) => void setTimeout(() => w.write("late"), 5));
  await request(url).get("/").expect(200, "");
  await until(() => logs.length);
  expect(logs[0]).toMatch(/after the handler had finished.*await/);
});

test("a pair with a semicolon or a bad escape is kept", async () => {
  const query = newRequest("GET", "/?a=1;b=2&c=100%").url.query();
  expect(Object.fromEntries(query)).toEqual({ a: "1;b=2", c: "100%" });
  expect(await form("c=日%zz%41").formValue("c")).toBe("日%zzA");
  expect(newRequest("GET", "/?" + "a&".repeat(10_001)).url.query().size).toBe(10_001);
});

test("a multipart field with an empty name is kept, and one with none is a fault", async () => {
  const part = (name) => `--B\r\nContent-Disposition: form-data${name}\r\n\r\n1\r\n--B--`;
  const type = "multipart/form-data; boundary=B";
  expect(await form(part('; name=""'), type).formValue("")).toBe("1");
  await expect(form(part(""), type).formValue("a")).rejects.toMatchObject({ status: 400 });
});

test("a header that is not UTF-8 is read as Latin-1", async () => {
  const { port } = await serve((w, r) => w.write(r.header.get("X-Name")));
  const sent = Buffer.from(head("GET /", "X-Name: Ren\xe9", "Connection: close"), "latin1");
  expect(String((await send(port, sent)).body)).toBe("René");
});

test("a form in another charset is decoded", async () => {
  const type = "application/x-www-form-urlencoded; charset=windows-1252";
  expect(await form("a=%E9%80", type).formValue("a")).toBe("é€");
});

test("an escape that is not UTF-8 becomes U+FFFD, but routes by its bytes", () => {
  const { url } = newRequest("GET", "/%E9");
  expect([url.path, url.escapedPath()]).toEqual(["/\ufffd", "/%E9"]);
  const mux = new ServeMux();
  for (const pattern of ["/%E8", "/%E9"]) mux.handleFunc(pattern, () => {});
  expect(mux.explain("GET", "/%e9").pattern).toBe("/%E9");
});

test("a pattern with an empty segment is refused", () => {
  expect(() => new ServeMux().handleFunc("/a//b", () => {})).toThrow("empty segment");
});

test("a segment that is just %2F is an ordinary one", () => {
  const mux = new ServeMux();
  for (const pattern of ["/a/{$}", "/a/{x}"]) mux.handleFunc(pattern, () => {});
  expect(mux.explain("GET", "/a/%2F")).toMatchObject({ pattern: "/a/{x}", values: { x: "/" } });
});

test("limits and security headers are on by default", async () => {
  const { port } = await serve(async (w, r) => w.write(await r.bytes()));
  const { status, headers } = await ask(port, "POST /", `Content-Length: ${10 * 2 ** 20 + 1}`);
  expect([status, headers["x-frame-options"]]).toEqual([413, ["SAMEORIGIN"]]);
});

test("Node parses the request, and speaks HTTP/1.1", async () => {
  const { port } = await serve((w) => w.write("served"));
  expect((await ask(port, "BREW /")).status).toBe(400);
  expect((await ask(port, "GET /é")).status).toBe(400);
  expect((await ask(port, "GET http://%C3%A9.example/")).status).toBe(400);
  expect((await ask(port, "GET /", "X-Folded: a", " b")).status).toBe(400);
  expect((await ask(port, "CONNECT app.example:443")).status).toBe(0);
  expect((await ask(port, "GET /%zz")).body.toString()).toMatch(/malformed escape/);
  const old = connect(port);
  old.socket.write("GET / HTTP/1.0\r\n\r\n");
  expect(await old.closed).toMatch(/^HTTP\/1.1 200/);
});

test("a client that closes its sending half has left", async () => {
  const { port } = await serve(async (w, r) => {
    await new Promise((resolve) => r.context().signal.addEventListener("abort", resolve));
    w.write("too late");
  });
  const client = connect(port);
  client.socket.end(head("GET /"));
  expect(await client.closed).toBe("");
});

test("what would make an invalid response is mended", async () => {
  const { port } = await serve((w) => {
    w.header().set("X-Note", "a\0b");
    w.header().set("Content-Length", "many");
    w.header().set("Trailer", "X-Sum");
    w.writeHeader(103);
    w.write("ok");
  });
  const { headers, interim, body } = await send(port, "GET / HTTP/1.0\r\n\r\n");
  expect([headers["x-note"], interim, body.toString()]).toEqual([["a b"], [], "ok"]);
  expect([headers["content-length"], headers.trailer]).toEqual([undefined, undefined]);
});

test.each([[["+002"]], [["2", "2"]]])("a Content-Length of %j is mended", async (lengths) => {
  const { port } = await serve((w) => {
    for (const length of lengths) w.header().add("Content-Length", length);
    w.write("ok");
  });
  expect((await ask(port, "GET /")).headers["content-length"]).toEqual(["2"]);
});

test("formValue rejects a body that it cannot read", async () => {
  const r = form("junk", "multipart/form-data; boundary=B");
  await expect(r.formValue("a")).rejects.toMatchObject({ status: 400 });
});

test("a buffered body can be read again, also after a flush", async () => {
  const { url } = await serve(async (w, r) => {
    await w.flush();
    w.write((await r.formValue("a")) + (await r.text()));
  });
  expect(
    await (await fetch(url, { method: "POST", body: new URLSearchParams("a=1") })).text(),
  ).toBe("1a=1");
});

test("after the body has been streamed, formValue finds the query, and no more", async () => {
  const r = newRequest("POST", "/?name=a.txt", "field=1");
  r.header.set("Content-Type", "application/x-www-form-urlencoded");
  await r.body.toArray();
  expect(await r.formValue("name")).toBe("a.txt");
  await expect(r.formValue("field")).rejects.toThrow("given some of it away");
});

test("a part's header of more than 16 KiB is refused, wherever its lines end", async () => {
  const start = 'Content-Disposition: form-data; name="a"\r\nX-Pad: ';
  const valueWith = (size: number, rest: string) => {
    const header = start.padEnd(size - 2, "x") + "\r\n" + rest;
    return form(`--B\r\n${header}\r\n1\r\n--B--`, "multipart/form-data; boundary=B").formValue("a");
  };
  expect(await valueWith(16_382, "")).toBe("1");
  for (const size of [16_383, 16_384, 16_385]) {
    for (const rest of ["", "X-More: 1\r\n"])
      await expect(valueWith(size, rest)).rejects.toThrow("16384 bytes");
  }
});

test("pipelined handlers run side by side, and answer in order", async () => {
  const second = gate();
  const { port } = await serve(async (w, r) => {
    if (r.url.path === "/first") await second.opened;
    else second.open();
    w.write(r.url.path);
  });
  const first = await send(port, head("GET /first") + head("GET /second", "Connection: close"));
  expect([String(first.body), first.rest]).toEqual(["/first", expect.stringMatching(/\/second$/)]);
});

test("Date and a detected type cannot be suppressed", async () => {
  const { port } = await serve((w) => {
    for (const name of ["Date", "Content-Type"]) w.header().del(name);
    w.write("text");
  });
  expect(Object.keys((await ask(port, "GET /")).headers)).toEqual(
    expect.arrayContaining(["date", "content-type"]),
  );
});

test("but an empty answer, and one with a Content-Encoding, get no detected type", async () => {
  const encoded = (w) => [w.header().set("Content-Encoding", "br"), w.write("text")];
  for (const handler of [() => {}, encoded]) {
    const { status, headers } = await ask((await serve(handler)).port, "GET /");
    expect([status, headers["content-type"]]).toEqual([200, undefined]);
  }
});

test("the recorder shows a detected type only in result(), and newRequest adds Content-Length", () => {
  const w = new ResponseRecorder();
  w.write("<html>");
  expect([w.header().get("Content-Type"), w.result().header.get("Content-Type")]).toEqual([
    "",
    "text/html; charset=utf-8",
  ]);
  expect(newRequest("POST", "/", "ab").header.get("Content-Length")).toBe("2");
});

test.each([
  ["bare line feeds", "GET / HTTP/1.1\nHost: a\n\n"],
  ["a doubled length", head("POST /", "Content-Length: 1", "Content-Length: 1") + "a"],
  ["a broken chunk", head("POST /", "Transfer-Encoding: chunked") + "zz\r\n"],
])("Node answers %s itself", async (_name, sent) => {
  const { port } = await serve((w, r) =>
    r.bytes().then(
      () => w.write("read"),
      () => w.write("caught"),
    ),
  );
  const { status, body } = await send(port, sent);
  expect([status, String(body)]).toEqual([400, ""]);
});

test("the signal does not abort when the handler returns", async () => {
  const seen = gate<AbortSignal>();
  const { port, server } = await serve((w, r) => seen.open(r.context().signal));
  await ask(port, "GET /");
  await server.shutdown();
  expect((await seen.opened).aborted).toBe(false);
});

test("JSON with more after its first value is refused", async () => {
  await expect(form("{} {}").json()).rejects.toMatchObject({ status: 400 });
});

test("a multipart body without its closing -- is refused", async () => {
  const body = '--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--B\r\n';
  const r = form(body, "multipart/form-data; boundary=B");
  await expect(r.formValue("a")).rejects.toThrow("before the closing boundary");
});

test("a target of more than 64 KiB is a 414", async () => {
  expect((await ask((await serve(() => {})).port, `GET /${"a".repeat(65_536)}`)).status).toBe(414);
});

test("timeoutHandler shares the headers of the middleware around it", async () => {
  const inner = timeoutHandler(
    HandlerFunc((w) => w.header().add("Vary", "B")),
    60_000,
  );
  const { url } = await serve((w, r) => {
    w.header().add("Vary", "A");
    return inner.serveHTTP(w, r);
  });
  await request(url).get("/").expect("Vary", "A, B");
});

test("several ranges get the whole content", async () => {
  const { url } = await serve((w, r) => serveContent(w, r, "a.txt", new Date(), "0123456789"));
  await request(url).get("/").set("Range", "bytes=0-1,4-5").expect(200, "0123456789");
});

test("short encoded content has a length, and types are those of mime-types", async () => {
  const { port } = await serve((w, r) => {
    w.header().set("Content-Encoding", "gzip");
    return serveContent(w, r, "a.toml", new Date(), "x".repeat(1000));
  });
  const { headers } = await ask(port, "GET /");
  expect(headers).toMatchObject({
    "content-length": ["1000"],
    "content-type": ["application/toml"],
  });
});

describe("files", () => {
  async function serveFolder() {
    const folder = temporaryFolder();
    for (const name of [".env", "a:b é.txt", "a.txt"]) writeFileSync(`${folder}/${name}`, "text");
    symlinkSync(__filename, `${folder}/link`);
    return { folder, ...(await serve(fileServer(folder))) };
  }

  test("no folder is listed", async () => {
    const { folder, url } = await serveFolder();
    await request(url).get("/").expect(404);
    await request((await serve((w, r) => serveFile(w, r, folder))).url)
      .get("/")
      .expect(404);
  });

  test("fileServer hides dotfiles, and follows no link out of its folder", async () => {
    const { url } = await serveFolder();
    await request(url).get("/.env").expect(404);
    await request(url).get("/link").expect(404);
  });

  test("fileServer takes only GET and HEAD, and sends an ETag", async () => {
    const { url } = await serveFolder();
    await request(url).post("/a.txt").expect(405).expect("Allow", "GET, HEAD");
    await request(url).get("/a.txt").expect("ETag", /^"4-/);
  });

  test("a redirect escapes the name", async () => {
    const { headers } = await ask((await serveFolder()).port, "GET /a:b%20%C3%A9.txt/");
    expect(headers.location).toEqual(["../a%3Ab%20%C3%A9.txt"]);
  });

  test("a file asked for with /./ is a 404", async () => {
    expect((await ask((await serveFolder()).port, "GET /a.txt/./")).status).toBe(404);
  });
});
