// What becomes of an upload does not depend on how long the answer is, or on when its head leaves.
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { HandlerFunc } from "../../../src";
import { connect, head, parseResponse, send } from "../../support/raw";
import { gate, serve, until } from "../../support/serve";

const refuses =
  (size: number): HandlerFunc =>
  (w) => {
    w.writeHeader(401);
    w.write("x".repeat(size));
  };

test.each<[string, HandlerFunc]>([
  ["2048 bytes", refuses(2048)],
  ["2049 bytes", refuses(2049)],
  ["a flush", (w, r) => Promise.resolve(refuses(1)(w, r)).then(() => w.flush())],
])("an unwanted upload is cut short after an answer of %s", async (_name, handler) => {
  const { port } = await serve(handler);
  // This resolves only once the server has closed the connection.
  const answer = await send(port, head("POST /", `Content-Length: ${64 * 2 ** 20}`) + "begun");
  expect([answer.status, answer.complete]).toEqual([401, true]);
});

test("a small one keeps its connection after a long answer", async () => {
  const client = connect((await serve(refuses(5000))).port);
  client.socket.write(head("POST /", "Content-Length: 2"));
  await until(() => parseResponse(client.received).complete);
  client.socket.write("ab" + head("GET /", "Connection: close"));
  expect(parseResponse(parseResponse(await client.closed).rest).status).toBe(401);
});

describe("a client that stops sending when it sees a refusal, as curl does", () => {
  /** It sends `rest` once the handler has begun. A client that is refused at once has none. */
  async function upload(handler: HandlerFunc, rest: string, readTimeout?: number) {
    const started = gate();
    const { port, logs } = await serve(
      (w, r) => {
        started.open();
        return handler(w, r);
      },
      { readTimeout },
    );
    const client = connect(port);
    client.socket.write(head("POST /", "Content-Length: 10") + "first");
    await started.opened.then(() => client.socket.write(rest));
    await until(() => parseResponse(client.received).complete || client.socket.destroyed);
    const { status, body, complete } = parseResponse(client.received);
    return { status, body: String(body), complete, logs };
  }
  const refuse = (w, text: string) => [w.writeHeader(400), w.write(text), w.flush()][2];

  test("keeps a read after the flush waiting until readTimeout", async () => {
    const failed = gate<Error>();
    const readsLate: HandlerFunc = async (w, r) => {
      await refuse(w, "no");
      await r.bytes().catch(failed.open);
    };
    const { status, complete } = await upload(readsLate, "", 1000);
    expect([status, complete, (await failed.opened).message]).toEqual([
      400,
      false,
      expect.stringContaining("readTimeout"),
    ]);
  });

  test.each<[string, HandlerFunc, string, string]>([
    ["reads first", async (w, r) => refuse(w, await r.text()), "later", "firstlater"],
    ["does not read", (w) => refuse(w, "no"), "", "no"],
  ])("gets a whole answer from a handler that %s", async (_name, handler, rest, body) => {
    expect(await upload(handler, rest)).toEqual({ status: 400, body, complete: true, logs: [] });
  });
});

describe("a client that waits for 100 Continue", () => {
  const start = head("POST /", "Expect: 100-continue", "Content-Length: 5");

  test.each<[string, HandlerFunc]>([
    ["a long page", refuses(5000)],
    ["a long page and a wait", (w, r) => sleep(20, refuses(5000)(w, r))],
    ["Express's own", (w, r) => r.express.res.sendStatus(401)],
  ])("is not asked by a refusal: %s", async (_name, handler) => {
    const answer = await send((await serve(handler)).port, start);
    expect([answer.interim, answer.status, answer.complete]).toEqual([[], 401, true]);
  });

  test.each<[string, HandlerFunc]>([
    ["a flush", (w) => w.flush()],
    ["a flush of an error", (w, r) => Promise.resolve(refuses(1)(w, r)).then(() => w.flush())],
    ["a long write", (w) => w.write("x".repeat(5000))],
    ["a long write and a wait", (w) => sleep(20, w.write("x".repeat(5000)))],
    ["res.write", (w, r) => sleep(20, r.express.res.write("é", "latin1"))],
    ["res.writeHead", (w, r) => void r.express.res.writeHead(200)],
  ])("is asked for a read that comes after %s", async (name, begin) => {
    const { port, logs } = await serve(async (w, r) => {
      await begin(w, r);
      if (name.startsWith("res")) r.express.res.end(await buffer(r.express.req));
      else w.write(await r.bytes());
    });
    const client = connect(port);
    client.socket.write(start);
    await until(() => client.received.startsWith("HTTP/1.1 100 Continue"));
    client.socket.write("hello");
    await until(() => parseResponse(client.received).complete);
    const { interim, body } = parseResponse(client.received);
    expect([interim.length, body.toString("latin1"), logs]).toEqual([
      1,
      expect.stringMatching(/^é?x*hello$/),
      [],
    ]);
  });

  test("is asked by a handler that reads first, and refuses afterwards", async () => {
    const { port } = await serve((w, r) => r.bytes().then(() => refuses(5000)(w, r)));
    const client = connect(port);
    client.socket.write(start);
    await until(() => client.received.startsWith("HTTP/1.1 100 Continue"));
    client.socket.write("hello");
    await until(() => parseResponse(client.received).complete);
    expect(parseResponse(client.received).status).toBe(401);
  });

  test("is not asked in the middle of a refusal, and may send its body all the same", async () => {
    const { port } = await serve(async (w, r) => {
      refuses(5000)(w, r);
      w.write(await r.bytes());
    });
    const client = connect(port);
    client.socket.write(start);
    await until(() => client.received).then(() => client.socket.write("hello"));
    await until(() => parseResponse(client.received).complete);
    expect(client.received).not.toContain("Continue");
    expect(String(parseResponse(client.received).body)).toMatch(/^x{5000}hello$/);
  });

  test("that never sends it is cut at readTimeout, and the late read fails", async () => {
    const failed = gate<Error>();
    const reads: HandlerFunc = (w, r) => [refuses(5000)(w, r), r.bytes().catch(failed.open)][1];
    const answer = await send((await serve(reads, { readTimeout: 200 })).port, start);
    expect([answer.status, (await failed.opened).message]).toEqual([
      401,
      expect.stringContaining("readTimeout"),
    ]);
  });

  test("gets writes that behave as Node's own: they report a full buffer, and throw at once", async () => {
    const { port, logs } = await serve((w, r) => {
      const { res } = r.express;
      const hasRoom = res.write(Buffer.alloc(2 ** 20, "x"));
      expect(() => res.write([1] as any)).toThrow("must be of type string");
      res.end(String(hasRoom));
    });
    const client = connect(port);
    client.socket.write(start);
    await until(() => client.received.endsWith("\r\n0\r\n\r\n"));
    expect([String(parseResponse(client.received).body.subarray(-5)), logs]).toEqual(["false", []]);
  });
});
