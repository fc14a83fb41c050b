import net from "node:net";
import { pipeline } from "node:stream/promises";
import { Writable } from "node:stream";
import request from "supertest";
import { HandlerFunc, maxBytesHandler } from "../../../src";
import { newRequest } from "../../../src/http/httptest";
import { ask, connect, head, parseResponse, send } from "../../support/raw";
import { afterTest, serve, until } from "../../support/serve";

const MiB = 2 ** 20;
const MULTIPART = "Content-Type: multipart/form-data; boundary=B";
const chunk = (text: string) => `${text.length.toString(16)}\r\n${text}\r\n`;

const buffered = HandlerFunc(async (w, r) => w.write(String((await r.bytes()).length)));
const multipart = HandlerFunc((w, r) => r.parseMultipartForm());
const streamed = HandlerFunc(async (w, r) => {
  let size = 0;
  for await (const piece of r.body) size += piece.length;
  w.write(String(size));
});

test("10 MiB can be buffered, and a stream has no limit", async () => {
  await request((await serve(buffered)).url)
    .post("/")
    .send(Buffer.alloc(10 * MiB))
    .expect(String(10 * MiB));
  await request((await serve(streamed)).url)
    .post("/")
    .send(Buffer.alloc(40 * MiB))
    .expect(String(40 * MiB));
});

describe.each([
  ["bytes()", buffered, 10 * MiB],
  ["a multipart form", multipart, 32 * MiB],
  ["a stream under maxBytesHandler", maxBytesHandler(streamed, 100), 100],
  ["nested maxBytesHandlers", maxBytesHandler(maxBytesHandler(buffered, 500), 100), 100],
])("past the limit of %s", (_name, handler, limit) => {
  test("a declared length is refused before any of the body", async () => {
    const { port, logs } = await serve(handler);
    const response = await send(port, head("POST /", MULTIPART, `Content-Length: ${limit + 1}`));
    expect([response.status, response.headers.connection, logs]).toEqual([413, ["close"], []]);
    expect(response.body.toString()).toContain(`limit of ${limit} bytes`);
  });

  test("a chunked body is refused before it ends", async () => {
    const { port } = await serve(handler);
    const start = head("POST /", MULTIPART, "Transfer-Encoding: chunked");
    expect((await send(port, start + chunk("x".repeat(limit + 1)))).status).toBe(413);
  });
});

test("too many parts are refused before the body ends", async () => {
  const { port } = await serve(multipart);
  const parts = '--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n\r\n'.repeat(1001);
  const response = await send(
    port,
    head("POST /", MULTIPART, "Transfer-Encoding: chunked") + chunk(parts),
  );
  expect([response.status, response.body.toString()]).toEqual([
    413,
    "multipart form has more than 1000 parts\n",
  ]);
});

test("a form has at most 10,000 fields, unless the handler allows more", async () => {
  const { url } = await serve((w, r) =>
    r.parseForm(r.url.path === "/more" ? { maxFields: 20_000 } : {}),
  );
  await request(url).post("/").send("a&".repeat(10_000)).expect(200);
  await request(url)
    .post("/")
    .send("a&".repeat(10_001))
    .expect(413, /10000 fields/);
  await request(url).post("/more").send("a&".repeat(10_001)).expect(200);
});

test("more than 3,000 cookies count as none, as in Go", () => {
  const r = newRequest("GET", "/");
  r.header.set("Cookie", Array(3000).fill("a=1").join(";"));
  expect(r.cookies()).toHaveLength(3000);
  r.header.add("Cookie", "b=2");
  expect(r.cookies()).toEqual([]);
});

test("maxBytesHandler can raise a limit", async () => {
  const { url } = await serve(maxBytesHandler(buffered, 12 * MiB));
  await request(url)
    .post("/")
    .send(Buffer.alloc(11 * MiB))
    .expect(String(11 * MiB));
});

test("a client that reads only after sending everything still gets its 413", async () => {
  const client = connect((await serve(buffered)).port);
  client.socket.pause().write(head("POST /", `Content-Length: ${20 * MiB}`));
  client.socket.write(Buffer.alloc(20 * MiB), () => client.socket.resume());
  expect([parseResponse(await client.closed).status, client.error]).toEqual([413, undefined]);
});

test("a refused client that goes on sending is closed all the same", async () => {
  const { port } = await serve(buffered);
  const client = connect(port, net.connect({ port, host: "127.0.0.1", allowHalfOpen: true }));
  client.socket.write(head("POST /", `Content-Length: ${20 * MiB}`));
  const timer = setInterval(() => client.socket.write("x"), 50);
  afterTest(() => clearInterval(timer));
  expect(parseResponse(await client.closed).status).toBe(413);
});

test("100 Continue is sent only when the handler reads", async () => {
  const { port } = await serve(maxBytesHandler(buffered, 5));
  const refused = await ask(port, "POST /", "Expect: 100-continue", "Content-Length: 6");
  expect([refused.interim, refused.status]).toEqual([[], 413]);

  const client = connect(port);
  client.socket.write(
    head("POST /", "Expect: 100-continue", "Content-Length: 5", "Connection: close"),
  );
  await until(() => client.received.includes("100 Continue"));
  client.socket.write("hello");
  expect(parseResponse(await client.closed).body.toString()).toBe("5");
});

test.each<[string, HandlerFunc]>([
  ["ignores", () => {}],
  [
    "breaks off",
    async (w, r) => {
      for await (const piece of r.body) if (piece) break;
    },
  ],
  ["takes one chunk of", async (w, r) => void (await r.body[Symbol.asyncIterator]().next())],
  [
    "fails to pipe",
    (w, r) =>
      pipeline(
        r.body,
        new Writable({ write: (_chunk, _encoding, done) => done(new Error()) }),
      ).catch(() => {}),
  ],
])("the connection serves on after a handler %s the body", async (_name, handler) => {
  const { port } = await serve(handler);
  const upload = head("POST /", "Content-Length: 250000") + "x".repeat(250_000);
  const response = await send(port, upload + head("GET /", "Connection: close"));
  expect([response.status, parseResponse(response.rest).status]).toEqual([200, 200]);
});

test("a body can be watched as a stream while it is buffered, and streamed again after", async () => {
  const { url } = await serve(async (w, r) => {
    let seen = 0;
    r.body.on("data", (piece) => (seen += piece.length));
    const { length } = await r.bytes();
    w.write([seen, length, Buffer.concat(await r.body.toArray()).length].join());
  });
  await request(url).post("/").send(Buffer.alloc(MiB)).expect([MiB, MiB, MiB].join());
});

test("a stream that fails with no error listener does not end the process", async () => {
  const careless = HandlerFunc(
    (w, r) => new Promise((resolve) => r.body.resume().on("close", resolve)),
  );
  await request((await serve(maxBytesHandler(careless, 1))).url)
    .post("/")
    .send("ab")
    .expect(200);
});

test("a 413 keeps its connection if the whole body has arrived", async () => {
  const late = HandlerFunc((w, r) =>
    until(() => r.express.req.complete).then(() => buffered(w, r)),
  );
  const { port } = await serve(maxBytesHandler(late, 1));
  const first = await send(
    port,
    `${head("POST /", "Content-Length: 2")}ab${head("GET /", "Connection: close")}`,
  );
  expect([first.status, parseResponse(first.rest).status]).toEqual([413, 200]);
});

test("a 413 that comes at once closes its connection, even for a small body", async () => {
  const { port } = await serve(maxBytesHandler(buffered, 2));
  const { status, headers } = await send(port, `${head("POST /", "Content-Length: 3")}abc`);
  expect([status, headers.connection]).toEqual([413, ["close"]]);
});

test("an unread upload of more than 256 KiB closes its connection", async () => {
  const { port } = await serve(() => {});
  const { status, headers } = await send(port, head("POST /", `Content-Length: ${256 * 1024 + 1}`));
  expect([status, headers.connection]).toEqual([200, ["close"]]);
});

test("a target may have 64 KiB, and a head 1 MiB", async () => {
  const { port } = await serve(() => {});
  const statusOf = async (...args: [string, ...string[]]) => (await ask(port, ...args)).status;
  expect(await statusOf(`GET /${"|".repeat(65_535)}`)).toBe(200);
  expect(await statusOf(`GET /?${"a".repeat(65_535)}`)).toBe(414);
  expect(await statusOf("GET /", `A: ${"a".repeat(MiB - 100)}`)).toBe(200);
  expect(await statusOf("GET /", `A: ${"a".repeat(MiB)}`)).toBe(431);
});

test("a body in chunks of one byte arrives whole", async () => {
  const { port } = await serve(async (w, r) => w.write(await r.bytes()));
  const text = "0123456789".repeat(5000);
  const start = head("POST /", "Transfer-Encoding: chunked", "Connection: close");
  const { body } = await send(port, `${start}${[...text].map(chunk).join("")}0\r\n\r\n`);
  expect(String(body)).toBe(text);
});
