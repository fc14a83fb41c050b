import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { Server } from "../../../src";
import { freePort } from "../../support/process";
import { ask, connect, head, parseResponse, send } from "../../support/raw";
import { gate, serve, until } from "../../support/serve";

/** A server whose one running request waits for `release`. */
async function busyServer() {
  const [entered, release] = [gate(), gate()];
  const served = await serve(
    async (w, r) => {
      if (r.url.path !== "/slow") return;
      entered.open();
      await release.opened;
      w.write("done");
    },
    { addr: `127.0.0.1:${await freePort()}` },
  );
  const client = connect(served.port);
  client.socket.write(head("GET /slow"));
  await entered.opened;
  return { ...served, client, release: release.open };
}

test("shutdown stops accepting, closes idle connections and finishes running requests", async () => {
  const { server, port, client, release } = await busyServer();
  const [idle, silent, halfway] = [connect(port), connect(port), connect(port)];
  halfway.socket.write("GET / HT");
  idle.socket.write(head("GET /"));
  await until(() => idle.received);

  const events: string[] = [];
  const serving = server.listenAndServe().then(() => events.push("stopped"));
  const stopping = Promise.all([server.shutdown(), server.shutdown(new AbortController().signal)]);
  await Promise.all([idle.closed, silent.closed, halfway.closed]);
  expect([(await ask(port, "GET /")).status, events]).toEqual([0, []]);

  release();
  const { body, headers } = parseResponse(await client.closed);
  expect([body.toString(), headers.connection]).toEqual(["done", ["close"]]);
  await Promise.all([stopping, serving]);
});

test("shutdown gives up when its signal aborts, and close cuts the rest", async () => {
  const { server, client } = await busyServer();
  await expect(server.shutdown(AbortSignal.timeout(20))).rejects.toMatchObject({
    name: "TimeoutError",
  });
  await expect(server.shutdown(AbortSignal.abort("now"))).rejects.toBe("now");
  expect(client.socket.destroyed).toBe(false);
  await server.close();
  expect(await client.closed).toBe("");
});

test("shutdown waits for a handler whose client has left", async () => {
  const { server, client, release } = await busyServer();
  client.socket.destroy();
  const stopping = server.shutdown().then(() => "stopped");
  expect(await Promise.race([stopping, sleep(200, "waiting")])).toBe("waiting");
  release();
  await stopping;
});

test("shutdown does not cut a finished response that is still being sent", async () => {
  const written = gate();
  const { server, port } = await serve((w) => written.open(w.write(Buffer.alloc(30e6))));
  const client = connect(port);
  client.socket.pause().write(head("GET /"));
  await written.opened;
  const stopping = server.shutdown();
  await sleep(200);
  client.socket.resume();
  expect(parseResponse(await client.closed).body.length).toBe(30e6);
  await stopping;
});

test("shutdown under keep-alive load cuts no response short", async () => {
  const { server, port } = await serve(async (w) => {
    w.write("begun ");
    if (Math.random() < 0.5) await w.flush();
    await sleep(2);
    w.write("and done");
  });
  const agent = new http.Agent({ keepAlive: true });
  const bodies: string[] = [];
  const clients = Array.from({ length: 20 }, async () => {
    for (let i = 0; i < 1000; i++) {
      const answered = await once(http.get({ host: "127.0.0.1", port, agent }), "response").catch(
        () => {},
      );
      if (!answered) return;
      bodies.push(await text(answered[0]));
    }
  });
  await until(() => bodies.length > 200);
  await Promise.all([server.shutdown(), ...clients]);
  expect(new Set(bodies)).toEqual(new Set(["begun and done"]));
});

test("a server can be stopped before, or while, it binds", async () => {
  await new Server().shutdown();
  const server = new Server({ addr: `127.0.0.1:${await freePort()}` });
  const listening = server.listen();
  await server.close();
  expect((await send((await listening).port, head("GET /"))).status).toBe(0);
});
