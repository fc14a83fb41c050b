import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import { copy, ForwardingWriter, serveContent } from "../../../src";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";
import { ask, connect, head } from "../../support/raw";
import { serve, until } from "../../support/serve";

describe.each<[string, (next: () => Promise<any>, onFree: () => void) => any]>([
  [
    "a Readable",
    (next, onFree) =>
      new Readable({
        read() {
          next().then(
            (chunk) => this.push(chunk),
            (thrown) => this.destroy(thrown),
          );
        },
      }).on("close", onFree),
  ],
  [
    "a web stream",
    (next, cancel) =>
      new ReadableStream({
        pull: (stream) =>
          next().then((chunk) => (chunk === null ? stream.close() : stream.enqueue(chunk))),
        cancel,
      }),
  ],
  [
    "an async iterable",
    (next, onFree) => ({
      [Symbol.asyncIterator]: () => ({
        next: () => next().then((value) => ({ value, done: value === null })),
        return: async () => onFree(),
      }),
    }),
  ],
])("from %s", (_name, sourceOf) => {
  test("it copies all, and counts bytes", async () => {
    const chunks = ["é", Buffer.from("b"), null];
    const w = new ResponseRecorder();
    const count = await copy(
      w,
      newRequest("GET", "/"),
      sourceOf(
        async () => chunks.shift(),
        () => {},
      ),
    );
    expect([count, w.text(), w.result().header.get("Content-Length")]).toEqual([3, "éb", "3"]);
  });

  test("it waits for a slow client, and frees the source when that leaves", async () => {
    let [count, isFreed] = [0, false];
    const source = sourceOf(
      async () => (++count < 10_000 ? Buffer.alloc(65536) : null),
      () => (isFreed = true),
    );
    const { port, logs, server } = await serve(async (w, r) => void (await copy(w, r, source)));
    const { socket } = connect(port);
    socket.pause().write(head("GET /"));
    await until(async () => count > 2 && count === (await sleep(200).then(() => count)));
    expect(count).toBeLessThan(1000);
    socket.destroy();
    await until(() => isFreed).then(() => server.shutdown());
    expect(logs).toEqual([]);
  });

  test("it heeds a timeout while a client has stalled, and frees the source", async () => {
    let [isFreed, outcome] = [false, ""];
    const source = sourceOf(
      async () => Buffer.alloc(1e6),
      () => (isFreed = true),
    );
    const { port } = await serve(async (w, r) => {
      const limited = r.withContext(r.context().withTimeout(300));
      await copy(w, limited, source).catch((thrown) => (outcome = thrown.name));
    });
    connect(port).socket.pause().write(head("GET /"));
    await until(() => isFreed && outcome === "TimeoutError");
  });

  test("it sends what has come, and frees a source that has gone quiet", async () => {
    let isFreed = false;
    const chunks = ["first"];
    const source = sourceOf(
      async () => chunks.shift() ?? new Promise(() => {}),
      () => (isFreed = true),
    );
    const { port, server } = await serve(async (w, r) => void (await copy(w, r, source)));
    const client = connect(port);
    client.socket.write(head("GET /"));
    await until(() => client.received.includes("first"));
    client.socket.destroy();
    await until(() => isFreed).then(() => server.shutdown());
  });

  test("a source that fails is a 500 at first, and a broken response later", async () => {
    const { port, logs } = await serve(async (w, r) => {
      const chunks = r.url.path === "/later" ? ["x".repeat(5000)] : [];
      const next = async () =>
        chunks.shift() ?? sleep(20).then(() => Promise.reject(new Error("boom")));
      await copy(
        w,
        r,
        sourceOf(next, () => {}),
      );
    });
    expect((await ask(port, "GET /")).status).toBe(500);
    expect([(await ask(port, "GET /later")).complete, logs.length]).toEqual([false, 2]);
  });
});

test("anything else is refused by name", async () => {
  const [w, r] = [new ResponseRecorder(), newRequest("GET", "/")];
  await expect(copy(w, r, "text" as any)).rejects.toThrow("copy: the source must be");
  await expect(serveContent(w, r, "a", new Date(), {} as any)).rejects.toThrow("{ size, read }");
});

test("serveContent asks its content for just the part that is wanted", async () => {
  const read = jest.fn((start, end) => Readable.from(["<p>0123456".slice(start, end)]));
  const { url } = await serve((w, r) =>
    serveContent(w, r, r.url.path, new Date(0), { size: 10, read }),
  );
  await request(url).get("/a.txt").set("Range", "bytes=3-5").expect(206, "012");
  await request(url).head("/a.txt").expect("Content-Length", "10");
  expect(read.mock.calls).toEqual([[3, 6]]);
  await request(url).get("/unknown").expect("Content-Type", /html/).expect("<p>0123456");
});

test("a ForwardingWriter counts, and a subclass changes one method", async () => {
  class Shouting extends ForwardingWriter {
    override write(chunk: string) {
      super.write(chunk.toUpperCase());
    }
  }
  const recorder = new ResponseRecorder();
  const w = new Shouting(recorder);
  w.header().set("X-A", "1");
  w.writeHeader(103);
  expect(w.status).toBe(0);
  w.writeHeader(201);
  w.write("é");
  await w.flush();
  expect([w.status, w.bytesWritten, recorder.code, recorder.text(), recorder.flushed]).toEqual([
    201,
    2,
    201,
    "É",
    true,
  ]);
  expect(recorder.result().header.get("X-A")).toBe("1");
});

test.each([204, 304])("fetch's body for a %i copies nothing", async (status) => {
  const upstream = await serve((w) => w.writeHeader(status));
  const { url, logs } = await serve(async (w, r) => {
    const answer = await fetch(upstream.url);
    w.header().set("X-Copied", String(await copy(w, r, answer.body)));
    w.writeHeader(answer.status);
  });
  await request(url).get("/").expect(status).expect("X-Copied", "0");
  expect(logs).toEqual([]);
});

test("content that comes short under a Content-Encoding is visibly cut, and logged", async () => {
  const { port, logs } = await serve((w, r) => {
    w.header().set("Content-Encoding", "gzip");
    const read = () => Readable.from(["x".repeat(5000)]);
    return serveContent(w, r, "a.txt", new Date(0), { size: 9000, read });
  });
  expect([(await ask(port, "GET /")).complete, logs]).toEqual([
    false,
    [expect.stringContaining("5000 of its 9000 bytes")],
  ]);
});
