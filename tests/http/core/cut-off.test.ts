// Whatever ends a request, and whenever, a reader gets every byte or an error.
import fc from "fast-check";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { createGunzip, gzipSync } from "node:zlib";
import { type Handler, HandlerFunc, maxBytesHandler, timeoutHandler } from "../../../src";
import { connect, head } from "../../support/raw";
import { gate, serve, sideBySide } from "../../support/serve";

const test = sideBySide();

const PIECE = 20_000;
const SIZE = 4 * PIECE;

async function piped(stream, options = {}) {
  let size = 0;
  const write = (chunk, _encoding, done) => setImmediate(() => done(void (size += chunk.length)));
  await pipeline(stream, new Writable({ write }), options);
  return size;
}

/** Each resolves to the number of bytes that it took for the whole body. */
const READERS: Record<string, (r) => Promise<number>> = {
  pipeline: (r) => piped(r.body),
  iterator: async (r) => Buffer.concat(await r.body.toArray()).length,
  bytes: async (r) => (await r.bytes()).length,
  events: (r) =>
    new Promise((resolve, reject) => {
      let size = 0;
      r.body.on("data", (chunk) => (size += chunk.length));
      r.body.on("end", () => resolve(size)).on("close", () => reject(r.body.errored));
      if (r.body.destroyed) reject(r.body.errored);
    }),
  clone: (r) => piped(r.clone({ body: r.body.map((chunk) => chunk) }).body),
};

/** Each gives up on the stream, and then asks for the whole body. */
const QUITTERS: typeof READERS = {
  async "takes one chunk"(r) {
    await r.body.iterator({ destroyOnReturn: false }).next();
    return READERS.bytes(r);
  },
  async "aborts a pipeline"(r) {
    const signal = AbortSignal.timeout(3);
    return piped(r.body, { signal }).catch(() => READERS.bytes(r));
  },
};

const EVENTS = [
  "timeout",
  "return",
  "res.end",
  "limit",
  "shutdown",
  "close",
  "disconnect",
  "last byte",
];

interface Trial {
  event: string;
  reader: string;
  /** When the event comes, when the read begins, and the gap between pieces, in ms. */
  at: number;
  readAt: number;
  gap: number;
  isChunked: boolean;
}

async function outcomeOf({ event, reader, at, readAt, gap, isChunked }: Trial) {
  const [entered, outcome] = [gate(), gate<number | Error>()];
  let handler: Handler = HandlerFunc(async (w, r) => {
    entered.open();
    const read = () => (READERS[reader] ?? QUITTERS[reader])(r);
    const reading = (readAt > 0 ? sleep(readAt).then(read) : read()).then(
      outcome.open,
      outcome.open,
    );
    if (event === "res.end") await sleep(at).then(() => r.express.res.end());
    await (event === "return" ? sleep(at) : reading);
  });
  if (event === "timeout") handler = timeoutHandler(handler, at);
  if (event === "limit") handler = maxBytesHandler(handler, at * 4000);
  const { server, port, logs } = await serve(handler);

  const { socket } = connect(port);
  socket.write(
    head("POST /", isChunked ? "Transfer-Encoding: chunked" : `Content-Length: ${SIZE}`),
  );
  const piece = "x".repeat(PIECE);
  const sending = (async () => {
    for (let sent = 0; sent < SIZE; sent += PIECE) {
      socket.write(isChunked ? `${PIECE.toString(16)}\r\n${piece}\r\n` : piece);
      if (gap > 0) await sleep(gap);
    }
    if (isChunked) socket.write("0\r\n\r\n");
    if (event === "last byte") socket.end();
  })();
  await entered.opened.then(() => sleep(at));
  if (event === "disconnect") socket.destroy();
  if (event === "close" || event === "shutdown") await server[event]();
  const result = await Promise.race([outcome.opened, sleep(10_000, -1, { ref: false })]);
  await sending;
  await server.close();
  return { result, logs };
}

test("a reader gets every byte or an error", async () => {
  const trial = fc.record({
    event: fc.constantFrom(...EVENTS),
    reader: fc.constantFrom(...Object.keys({ ...READERS, ...QUITTERS })),
    at: fc.nat(25),
    readAt: fc.constantFrom(0, 0, 5, 15, 30),
    gap: fc.nat(6),
    isChunked: fc.boolean(),
  });
  const kinds = new Set<string>();
  const trials = fc.sample(trial, { seed: 2026, numRuns: 500, unbiased: true });
  while (trials.length > 0) {
    const batch = trials.splice(0, 6).map(async (drawn) => {
      const { result, logs } = await outcomeOf(drawn);
      kinds.add(typeof result);
      // A client that leaves after its last byte has cut nothing off.
      const mayFail = drawn.event !== "last byte" || drawn.reader in QUITTERS;
      const got = typeof result === "number" || !mayFail ? result : result.message && SIZE;
      const name = JSON.stringify(drawn);
      expect({ [name]: [got, logs] }).toEqual({ [name]: [SIZE, []] });
    });
    await Promise.all(batch);
  }
  expect([...kinds].sort()).toEqual(["number", "object"]);
}, 120_000);

describe.each(Object.keys(READERS))("%s names the true cause", (reader) => {
  test.each<[string, object]>([
    ["timeout", { name: "TimeoutError" }],
    ["limit", { status: 413 }],
    ["close", { message: expect.stringContaining("the server was closed") }],
    ["disconnect", { message: expect.stringContaining("the client has gone") }],
  ])("of a %s", async (event, cause) => {
    const trial = { event, reader, at: 5, readAt: 0, gap: 100, isChunked: true };
    expect((await outcomeOf(trial)).result).toMatchObject(cause);
  });
});

test("a return cuts off a stream, but lets a buffered read finish", async () => {
  const trial = { event: "return", at: 0, readAt: 0, gap: 30, isChunked: false };
  expect((await outcomeOf({ ...trial, reader: "bytes" })).result).toBe(SIZE);
  expect((await outcomeOf({ ...trial, reader: "pipeline" })).result).toMatchObject({
    message: expect.stringContaining("is an await missing?"),
  });
});

test("readTimeout is named as the cause, and is not logged", async () => {
  const failed = gate<Error>();
  const { port, logs } = await serve(
    async (w, r) =>
      void (await r.bytes().catch((thrown) => [failed.open(thrown), Promise.reject(thrown)][1])),
    { readTimeout: 100 },
  );
  connect(port).socket.write(head("POST /", "Content-Length: 9") + "part");
  expect([(await failed.opened).message, logs]).toEqual([
    expect.stringContaining("readTimeout"),
    [],
  ]);
});

test("a client that leaves during a read that is being echoed is not logged", async () => {
  const done = gate();
  const { port, logs, server } = await serve(async (w, r) => {
    for await (const chunk of r.body.on("close", done.open)) {
      w.write(chunk);
      await w.flush();
    }
  });
  const { socket } = connect(port);
  socket.write(head("POST /", "Content-Length: 9") + "part");
  socket.once("data", () => setTimeout(() => socket.destroy(), 20));
  await done.opened.then(() => server.shutdown());
  expect(logs).toEqual([]);
});

test.each<[string, Buffer, number, number]>([
  ["unzips past the limit", gzipSync(Buffer.alloc(1e6)), 5000, 413],
  ["is past the limit as sent", gzipSync("abc"), 5, 413],
  ["is not gzip", Buffer.from("plain"), 5000, 400],
])("a clone's body that %s is refused", async (_name, body, limit, status) => {
  const unzip = HandlerFunc(
    async (w, r) => void (await r.clone({ body: r.body.pipe(createGunzip()) }).bytes()),
  );
  const { url } = await serve(maxBytesHandler(unzip, limit));
  expect((await fetch(url, { method: "POST", body: new Uint8Array(body) })).status).toBe(status);
});
