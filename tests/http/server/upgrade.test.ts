import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Server as SocketIO } from "socket.io";
import { io } from "socket.io-client";
import request from "supertest";
import { WebSocket, WebSocketServer } from "ws";
import { Server } from "../../../src";
import { connect, head, parseResponse } from "../../support/raw";
import { afterTest, serve, until } from "../../support/serve";

const SHORT = { readHeaderTimeout: 200, readTimeout: 200, writeTimeout: 200, idleTimeout: 200 };
const echo = async (w, r) => w.write(`echo ${await r.text()}`);

test("a WebSocket outlives all four timeouts and shutdown, and close cuts it", async () => {
  const { server, port } = await serve(echo, SHORT);
  new WebSocketServer({ server: server.nodeServer }).on("connection", (peer) => {
    peer.on("message", (data) => peer.send(data));
  });
  const socket = new WebSocket(`ws://127.0.0.1:${port}/`);
  await once(socket, "open");
  await sleep(700);
  await server.shutdown();
  socket.send("still here");
  expect(String((await once(socket, "message"))[0])).toBe("still here");
  await Promise.all([once(socket, "close"), server.close()]);
});

// A poll may wait for longer than the short limits, so only a WebSocket is tried under those.
test.each([
  ["polls and upgrades", ["polling", "websocket"], {}, 0],
  ["outlives all four timeouts", ["websocket"], SHORT, 700],
])("socket.io %s, beside the handler", async (_name, transports, limits, ms) => {
  const { server, url } = await serve(echo, limits);
  const hub = new SocketIO(server.nodeServer);
  hub.on("connection", (peer) => {
    peer.on("ask", (answer) => answer("yes"));
  });
  const client = io(url, { reconnection: false, transports });
  afterTest(() => [client.close(), hub.engine.close()]);
  await until(() => client.connected && client.io.engine.transport.name === "websocket");
  await sleep(ms);
  expect(await client.emitWithAck("ask")).toBe("yes");
  await request(url).post("/").send("a").expect("echo a");
  await server.close();
  await until(() => client.disconnected);
});

test.each(["never", "no longer"])(
  "with a listener %s attached, h2c is an ordinary request",
  async (when) => {
    const { server, port } = await serve(echo);
    if (when !== "never") new WebSocketServer({ server: server.nodeServer }).close();
    const upgrade =
      head("POST /", "Connection: Upgrade", "Upgrade: h2c", "Content-Length: 4") + "body";
    const client = connect(port);
    client.socket.write(upgrade);
    await until(() => client.received);
    client.socket.write(head("GET /", "Connection: close"));
    const first = parseResponse(await client.closed);
    expect([String(first.body), parseResponse(first.rest).status]).toEqual(["echo body", 200]);
  },
);

test("nodeServer says when it is too early", () => {
  expect(() => new Server().nodeServer).toThrow("await server.listen()");
});
