// r.body is an ordinary stream, and no read takes a part of the body for the whole.
import { once } from "node:events";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import { maxBytesHandler, HandlerFunc } from "../../../src";
import { connect, head, parseResponse } from "../../support/raw";
import { gate, serve, until } from "../../support/serve";

test.each<[string, (r) => Promise<unknown>]>([
  ["text", (r) => r.text()],
  ["the stream", async (r) => (await r.body.toArray()).join("")],
  ["text, after a look at req", (r) => r.express.req && r.text()],
])("a body that came whole is there for %s after its client has left", async (_name, read) => {
  for (const framed of [
    "Content-Length: 7\r\n\r\nseventh",
    "Transfer-Encoding: chunked\r\n\r\n7\r\nseventh\r\n0\r\n\r\n",
  ]) {
    const got = gate<unknown>();
    const late = HandlerFunc(async (w, r) => {
      await once(r.context().signal, "abort").then(() => sleep(10));
      await read(r).then(got.open, got.open);
    });
    const { port, logs } = await serve(maxBytesHandler(late, 100));
    connect(port).socket.end(`POST / HTTP/1.1\r\nHost: a\r\n${framed}`);
    expect([await got.opened, logs]).toEqual(["seventh", []]);
  }
});

test.each<[string, (r) => Promise<unknown>, string]>([
  [
    "destroy",
    (r) => {
      setTimeout(() => r.body.destroy(new RangeError()), 10);
      return r.body.toArray();
    },
    "RangeError",
  ],
  [
    "pipeline with a signal",
    (r) => pipeline(r.body, new PassThrough(), { signal: AbortSignal.timeout(10) }),
    "AbortError",
  ],
])("%s ends a read from a silent client, and the handler can answer", async (_name, read, name) => {
  const { port } = await serve((w, r) => read(r).catch((thrown) => w.write(thrown.name)));
  const client = connect(port);
  client.socket.write(head("POST /", "Content-Length: 9") + "part");
  await until(() => client.received.endsWith(name));
  client.socket.write(`+rest${head("GET /", "Connection: close")}`);
  expect(parseResponse(parseResponse(await client.closed).rest).status).toBe(200);
});

test("after a part has been streamed, a read of the whole fails, unless that part is put back", async () => {
  const { url, logs } = await serve(async (w, r) => {
    await once(r.body, "readable");
    const start = r.body.read(r.url.path === "/all" ? undefined : 3);
    if (r.url.path === "/back") r.body.unshift(start);
    w.write(await r.text());
  });
  await request(url).post("/back").send("seventh").expect(200, "seventh");
  await request(url).post("/").send("seventh").expect(500);
  await request(url).post("/all").send("seventh").expect(500);
  expect(logs).toEqual(Array(2).fill(expect.stringContaining("cannot be read whole")));
});
