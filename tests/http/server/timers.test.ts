import { once } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { runProgram } from "../../support/program";
import { connect, head, parseResponse, send } from "../../support/raw";
import { serve, sideBySide, until } from "../../support/serve";

const test = sideBySide();

const write = (socket, text: string) => new Promise((sent) => socket.write(text, sent));

/**
 * Sends `before` to a server in a process of its own, which is blocked `ms` after it has read that.
 * The block lasts until the test has acted, and then for longer than any limit here.
 */
async function blockedAfter(before: string, ms: number, options: object) {
  const run = runProgram(`
    const fs = require("node:fs");
    const { setImmediate: nextTurn } = require("node:timers/promises");
    const waitForTest = (text) => [fs.writeSync(1, text), fs.readSync(0, Buffer.alloc(1))];
    const { server, url } = await listen(async (w, r) => {
      w.write(r.url.path === "/big" ? Buffer.alloc(30e6) : await r.bytes());
    }, ${JSON.stringify(options)});
    server.nodeServer.once("connection", async (socket) => {
      while (socket.bytesRead === 0) await nextTurn();
      await sleep(${ms});
      await nextTurn(); // so that timers come next after the block, and not I/O
      waitForTest("blocked");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
    });
    // It waits here so that no limit begins before the first bytes are there.
    waitForTest("Listening on " + url);`);
  const client = connect(await run.port());
  await write(client.socket.pause(), before);
  run.child.stdin.write("\n");
  await until(() => run.stdout.includes("blocked"));
  return { client, goOn: () => run.child.stdin.write("\n") };
}

describe("what arrives in time while other code blocks the process is served", () => {
  const last = head("POST /", "Connection: close", "Content-Length: 2") + "ok";

  test.each([
    ["idleTimeout", head("GET /"), last],
    ["readHeaderTimeout", last.slice(0, 20), last.slice(20)],
    ["readTimeout", last.slice(0, -1), "k"],
  ])("under %s", async (option, before, during) => {
    const { client, goOn } = await blockedAfter(before, 0, { [option]: 1000 });
    await write(client.socket.resume(), during).then(goOn);
    expect(await client.closed).toMatch(/200 OK.*\r\n\r\nok$/s);
  });

  test("and a client that reads meanwhile is not taken for a stalled one", async () => {
    // Node lets a write pass its first look. Timers of one length run in the order in which they
    // were set, so the block begins just after that look, and the second one is due during it.
    const request = head("GET /big", "Connection: close");
    const { client, goOn } = await blockedAfter(request, 500, { idleTimeout: 500 });
    await once(client.socket.resume(), "data").then(goOn);
    expect(parseResponse(await client.closed).body.length).toBe(30e6);
  });
});

test("a connection is closed after a handler that sent all, and outlasted idleTimeout", async () => {
  const { port, server } = await serve(
    async (w) => {
      w.header().set("Content-Length", "2");
      w.write("ok");
      await w.flush();
      await once(server.nodeServer, "timeout").then(() => nextTurn());
    },
    { idleTimeout: 100 },
  );
  expect(String((await send(port, head("GET /"))).body)).toBe("ok");
});

test("a silent new connection gets a 408 at readHeaderTimeout, or a cut at an earlier idleTimeout", async () => {
  expect(await connect((await serve(() => {}, { readHeaderTimeout: 100 })).port).closed).toMatch(
    /408/,
  );
  expect(await connect((await serve(() => {}, { idleTimeout: 100 })).port).closed).toBe("");
});

test("the defaults, and 0 for none", async () => {
  const { server } = await serve(() => {});
  expect(server.nodeServer).toMatchObject({
    headersTimeout: 10_000,
    requestTimeout: 300_000,
    timeout: 75_000,
  });
  const off = { readHeaderTimeout: 0, readTimeout: 0, writeTimeout: 0, idleTimeout: 0 };
  const client = connect((await serve(() => {}, off)).port);
  await sleep(600);
  client.socket.write(head("GET /"));
  await until(() => client.received.includes("200 OK"));
});

test("a limit that is set on nodeServer stays, and holds", async () => {
  const { server, port } = await serve((w, r) => r.bytes(), { readHeaderTimeout: 200 });
  server.nodeServer.requestTimeout = 300;
  expect((await send(port, head("POST /", "Content-Length: 2"))).status).toBe(408);
  // In a busy process, both are longer for a part of the turn in which Node looks at them.
  // A socket's `close` comes after that part.
  expect(server.nodeServer).toMatchObject({ requestTimeout: 300, headersTimeout: 200 });
});
