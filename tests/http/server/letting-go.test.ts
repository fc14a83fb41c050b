// What is over is let go, and what still moves is not.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import tls from "node:tls";
import { error, fromExpress, HandlerFunc, notFoundHandler } from "../../../src";
import { runProgram } from "../../support/program";
import { connect, head, parseResponse, send } from "../../support/raw";
import { serve, sideBySide } from "../../support/serve";

const test = sideBySide();

const CHUNKED = head("POST /", "Transfer-Encoding: chunked");
const PIECE = `10000\r\n${"x".repeat(65536)}\r\n`;

test("an upload is freed with its response, though its connection stays", async () => {
  const run = runProgram(`
    let upload;
    const { server, url } = await listen(async (w, r) => {
      if (r.method === "POST") upload = new WeakRef(await r.bytes());
    });
    server.app.use((req, res, next) => next());
    const agent = new (require("node:http").Agent)({ keepAlive: true, maxSockets: 1 });
    const ask = (method, body) => new Promise((resolve) => {
      const sent = require("node:http").request(url, { method, agent }, (got) => got.resume().on("end", () => resolve(sent.reusedSocket)));
      sent.end(body);
    });
    await ask("POST", Buffer.alloc(5e6));
    const isReused = await ask("GET");
    for (let i = 0; i < 5; i++) await sleep(10).then(() => gc());
    console.log(isReused, upload.deref()?.length);
    await server.close();`);
  expect([await run.exited, run.stdout]).toEqual([0, "true undefined\n"]);
});

describe.each([
  ["a handler", HandlerFunc((w) => error(w, "no", 401))],
  [
    "a handler that has begun to read",
    HandlerFunc((w, r) =>
      r.body[Symbol.asyncIterator]()
        .next()
        .then(() => error(w, "no", 401)),
    ),
  ],
  ["Express middleware", fromExpress((req, res) => void res.sendStatus(401))(notFoundHandler())],
])("a 401 from %s to a chunked upload", (_name, handler) => {
  test("closes the connection if that goes on", async () => {
    const client = connect((await serve(handler)).port);
    let pieces = 0;
    for (client.socket.write(CHUNKED); client.socket.writable && pieces < 1000; pieces++) {
      client.socket.write(PIECE);
      await sleep(5);
    }
    expect(pieces).toBeLessThan(1000);
    expect(parseResponse(await client.closed).status).toBe(401);
  });

  test("keeps it if that ends within 256 KiB", async () => {
    const upload = `${CHUNKED}${PIECE.repeat(3)}0\r\n\r\n`;
    const first = await send(
      (await serve(handler)).port,
      upload + head("GET /", "Connection: close"),
    );
    expect([first.status, parseResponse(first.rest).status]).toEqual([401, 401]);
  });
});

describe("one large write over TLS", () => {
  const [cert, key] = ["cert", "key"].map((name) => readFileSync(`${__dirname}/tls/${name}.pem`));

  async function download() {
    const options = { tls: { cert, key }, idleTimeout: 1000 };
    const { port, server } = await serve((w) => w.write(Buffer.alloc(40e6)), options);
    const socket = tls.connect({ host: "127.0.0.1", port, servername: "localhost", ca: cert });
    socket.on("error", () => {}).write(head("GET /", "Connection: close"));
    const [peer] = await once(server.nodeServer, "secureConnection");
    return { socket, peer, closed: new Promise((resolve) => peer.on("close", resolve)) };
  }

  test("reaches a client that reads steadily, however long that takes", async () => {
    const { socket, peer, closed } = await download();
    let [size, allowed] = [0, 10e6];
    for await (const chunk of socket) {
      size += chunk.length;
      if (size < allowed || allowed > 30e6) continue;
      // It stands still until the server has looked at it, and moves again before the next look.
      await Promise.race([once(peer, "timeout"), closed]).then(() => nextTurn());
      allowed += 10e6;
    }
    expect(size).toBeGreaterThan(40e6);
  });

  test("is cut for one that has stopped", async () => {
    const { socket, closed } = await download();
    await closed;
    let size = 0;
    await new Promise((resolve) =>
      socket.on("data", (chunk) => (size += chunk.length)).on("close", resolve),
    );
    expect(size).toBeLessThan(40e6);
  });
});
