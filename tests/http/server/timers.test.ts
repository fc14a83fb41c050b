import { setTimeout as sleep } from "node:timers/promises";
import { runProgram } from "../../support/program";
import { ask, connect, head, parseResponse, send } from "../../support/raw";
import { serve, sideBySide, until } from "../../support/serve";

const test = sideBySide();

/** A server in a process of its own, which /block holds up for 1.5 s. */
function blockable(options: object) {
  return runProgram(`
    const { url } = await listen(async (w, r) => {
      if (r.url.path === "/block") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1500);
      w.write(r.url.path === "/big" ? Buffer.alloc(30e6) : await r.bytes());
    }, ${JSON.stringify(options)});
    console.log("Listening on " + url);`).port();
}

describe("what arrives in time while another handler blocks the process is served", () => {
  const last = head("POST /", "Connection: close", "Content-Length: 2") + "ok";

  test.each([
    ["idleTimeout", head("GET /"), last],
    ["readHeaderTimeout", last.slice(0, 20), last.slice(20)],
    ["readTimeout", last.slice(0, -1), "k"],
  ])("under %s", async (option, before, during) => {
    const port = await blockable({ [option]: 1000 });
    const client = connect(port);
    client.socket.write(before);
    await sleep(100);
    const blocking = ask(port, "GET /block");
    await sleep(200);
    client.socket.write(during);
    expect(await client.closed).toMatch(/200 OK.*\r\n\r\nok$/s);
    await blocking;
  });

  test("and a client that reads meanwhile is not taken for a stalled one", async () => {
    const port = await blockable({ idleTimeout: 500 });
    const client = connect(port);
    client.socket.pause().write(head("GET /big", "Connection: close"));
    await sleep(600);
    const blocking = ask(port, "GET /block");
    await sleep(200);
    client.socket.resume();
    expect(parseResponse(await client.closed).body.length).toBe(30e6);
    await blocking;
  });
});

test("a connection is closed after a handler that sent all, and outlasted idleTimeout", async () => {
  const { port } = await serve(
    async (w) => {
      w.header().set("Content-Length", "2");
      w.write("ok");
      await w.flush();
      await sleep(300);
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
  // In a busy process, both are longer for the turn in which Node looks at them.
  const { nodeServer } = server;
  await until(() => nodeServer.requestTimeout === 300 && nodeServer.headersTimeout === 200);
});
