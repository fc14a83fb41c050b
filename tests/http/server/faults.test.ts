import { setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import { chain, type Handler, HandlerFunc, ServeMux, timeoutHandler } from "../../../src";
import { ask, connect, head, parseResponse, send } from "../../support/raw";
import { gate, serve, until } from "../../support/serve";

/** Serves `faulty` at every path but /ok, and can check that /ok still answers. */
async function serveFaulty(faulty: Handler | HandlerFunc, options = {}) {
  const mux = new ServeMux();
  mux.handle("/", typeof faulty === "function" ? HandlerFunc(faulty) : faulty);
  mux.handleFunc("/ok", (w) => w.write("ok"));
  const served = await serve(mux, options);
  return { ...served, expectHealthy: () => request(served.url).get("/ok").expect(200, "ok") };
}

const revoked = Proxy.revocable({}, {});
revoked.revoke();

describe.each<[string, unknown]>([
  ["an Error", new Error("boom")],
  ["undefined", undefined],
  ["null", null],
  ['"route"', "route"],
  ["a symbol", Symbol("boom")],
  ["an object without a prototype", Object.create(null)],
  ["an object with a status", { status: 404, message: "upstream" }],
  ["an object that cannot be read", revoked.proxy],
])("a handler that throws %s", (_name, thrown) => {
  const begin = (w) => {
    w.header().set("Set-Cookie", "half=done");
    w.write("unsent");
  };

  test.each<[string, HandlerFunc]>([
    [
      "at once",
      (w) => {
        begin(w);
        throw thrown;
      },
    ],
    [
      "later",
      async (w) => {
        begin(w);
        await sleep(1);
        throw thrown;
      },
    ],
  ])("%s gets a clean 500", async (_when, handler) => {
    const { url, logs, expectHealthy } = await serveFaulty(handler);
    const { headers } = await request(url).get("/").expect(500, "Internal Server Error\n");
    expect([headers["set-cookie"], headers["x-frame-options"], logs.length]).toEqual([
      undefined,
      "SAMEORIGIN",
      1,
    ]);
    await expectHealthy();
  });

  test("after sending leaves the response visibly broken", async () => {
    const { port, logs, expectHealthy } = await serveFaulty(async (w, r) => {
      void r.context().signal;
      w.write("part");
      await w.flush();
      throw thrown;
    });
    const { body, complete } = await ask(port, "GET /");
    expect([body.toString(), complete, logs.length]).toEqual(["part", false, 1]);
    await expectHealthy();
  });
});

test("an HTTP/1.0 client, which has no chunks to go by, gets a reset", async () => {
  const { port } = await serve(async (w) => {
    await w.flush();
    await until(() => client.received);
    throw new Error("boom");
  });
  const client = connect(port);
  client.socket.write("GET / HTTP/1.0\r\n\r\n");
  await client.closed;
  expect(client.error?.code).toBe("ECONNRESET");
});

test("a broken response does not take the one before it in a pipeline", async () => {
  const { port } = await serve(async (w, r) => {
    if (r.url.path === "/slow") return sleep(50).then(() => w.write("whole"));
    await w.flush();
    throw new Error("boom");
  });
  const first = await send(port, head("GET /slow") + head("GET /broken"));
  expect([first.body.toString(), parseResponse(first.rest).complete]).toEqual(["whole", false]);
});

describe.each<[string, (next: Handler) => Handler]>([
  ["plain", (next) => HandlerFunc((w, r) => void next.serveHTTP(w, r))],
  ["async", (next) => HandlerFunc(async (w, r) => void next.serveHTTP(w, r))],
])("%s middleware that forgets to await", (_name, forgetful) => {
  const fails = async () => {
    throw new Error("unheard");
  };

  test.each<[string, Handler]>([
    ["at once", forgetful(HandlerFunc(fails))],
    ["later", forgetful(HandlerFunc(() => sleep(20).then(fails)))],
    ["in a class", chain(forgetful)({ serveHTTP: fails })],
  ])("is named in the log, with a failure %s", async (_when, handler) => {
    const { url, logs, expectHealthy } = await serveFaulty(handler);
    await request(url).get("/").expect(200);
    await until(() => logs.length === 2);
    expect(logs).toEqual([
      expect.stringContaining("await next.serveHTTP"),
      expect.stringContaining("unheard"),
    ]);
    await expectHealthy();
  });
});

test("middleware that awaits late, or catches, is not reported", async () => {
  const inner = HandlerFunc(() => Promise.reject(new Error("caught")));
  const { url, logs } = await serve(async (w, r) => {
    const pending = inner.serveHTTP(w, r);
    await sleep(10);
    await pending?.catch((thrown) => w.write(thrown.message));
  });
  await request(url).get("/").expect(200, "caught");
  expect(logs).toEqual([]);
});

test("every kind of late call is harmless, and logged once", async () => {
  const kept = gate<any>();
  const { url, logs } = await serve((w) => kept.open(w));
  await request(url).get("/").expect(200, "");
  const w = await kept.opened;
  w.header().set("X-Late", "1");
  w.writeHeader(500);
  w.write("late");
  void w.flush();
  await expect(w.flush()).rejects.toThrow("ended");
  expect(logs).toHaveLength(1);
});

test.each<[string, (r) => Promise<unknown>]>([
  ["buffered", (r) => r.bytes()],
  ["streamed", (r) => r.body.toArray()],
  ["not yet begun", (r) => until(() => r.context().signal.aborted).then(() => r.bytes())],
])("a client that leaves in mid-upload fails a %s read", async (_name, read) => {
  const outcome = gate<unknown>();
  const { port, logs, expectHealthy } = await serveFaulty(async (w, r) => {
    const reading = read(r);
    reading.then(outcome.open, outcome.open);
    client.socket.destroy();
    await reading;
  });
  const client = connect(port);
  client.socket.write(head("POST /", "Content-Length: 100") + "part");
  expect(await outcome.opened).toMatchObject({
    status: 400,
    message: expect.stringContaining("ended before"),
  });
  await expectHealthy();
  expect(logs).toEqual([]);
});

describe("a handler that streams without end", () => {
  async function startStreaming(line: string, options = {}) {
    const progress = { chunks: 0, ended: false };
    const served = await serveFaulty(async (w) => {
      try {
        for (; progress.chunks < 100_000; progress.chunks++) {
          w.write(Buffer.alloc(65536));
          void w.flush();
          await w.flush();
        }
      } finally {
        progress.ended = true;
      }
    }, options);
    const { socket } = connect(served.port);
    socket.pause().write(head(line));
    await until(() => progress.chunks > 0);
    return { ...served, progress, socket };
  }

  test("is held back by a client that stops reading, and freed when it leaves", async () => {
    const { progress, socket, logs, expectHealthy } = await startStreaming("GET /");
    await until(async () => progress.chunks === (await sleep(200).then(() => progress.chunks)));
    expect(progress.chunks).toBeLessThan(1000);
    await expectHealthy();
    const held = progress.chunks;
    socket.resume();
    await until(() => progress.chunks > held);
    socket.destroy();
    await until(() => progress.ended);
    expect(logs).toEqual([]);
  });

  test("is freed by idleTimeout if that client stays", async () => {
    const { progress } = await startStreaming("GET /", { idleTimeout: 200 });
    await until(() => progress.ended);
    expect(progress.chunks).toBeLessThan(1000);
  });

  test("does not starve other requests on HEAD, where nothing pushes back", async () => {
    const { progress, expectHealthy } = await startStreaming("HEAD /");
    await expectHealthy();
    expect(progress.ended).toBe(false);
  });
});

test("text in an error cannot forge a log entry", async () => {
  const { url, logs } = await serve((w, r) => {
    throw new Error(r.url.path);
  });
  await request(url).get("/%0AGET%20/forged%0D%1B[2J").expect(500);
  expect(logs[0]).toContain("\n  GET /forged\\u000d\\u001b[2J");
  expect(logs[0]).not.toMatch(/\n\S/);
});

test("an errorLog that throws does not end the process", async () => {
  const printed = jest.spyOn(console, "error").mockImplementation(() => {});
  const fail = () => {
    throw new Error("boom");
  };
  const { url, expectHealthy } = await serveFaulty(async () => fail(), { errorLog: fail });
  await request(url).get("/").expect(500);
  await expectHealthy();
  expect(printed).toHaveBeenCalledWith(expect.stringContaining("errorLog failed"));
});

test("a write that goes past Content-Length is dropped whole, and so is the next", async () => {
  const { port, logs } = await serve((w) => {
    w.header().set("Content-Length", "5");
    for (const piece of ["ab", "cdefg", "h"]) w.write(piece);
  });
  const { body, complete } = await send(port, head("GET /"));
  expect([String(body), complete, logs.length]).toEqual(["ab", false, 1]);
});

test("under timeoutHandler, a second status is ignored in silence", async () => {
  const twice = HandlerFunc((w) => [201, 202].forEach((status) => w.writeHeader(status)));
  const { port, logs } = await serve(timeoutHandler(twice, 60_000));
  expect([(await ask(port, "GET /")).status, logs]).toEqual([201, []]);
});
