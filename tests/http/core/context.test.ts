import { setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import { ContextKey } from "../../../src";
import { newRequest } from "../../../src/http/httptest";
import { connect, head } from "../../support/raw";
import { gate, serve, until } from "../../support/serve";

test("withContext leaves the original alone, and shares its body", async () => {
  const [key, twin] = [new ContextKey<number>("n"), new ContextKey<number>("n")];
  const r = newRequest("POST", "/", "body").withPathValue("id", "7");
  const copy = r.withContext(r.context().withValue(key, 1));
  expect([copy.context().value(key), copy.context().value(twin), r.context().value(key)]).toEqual([
    1,
    undefined,
    undefined,
  ]);
  expect([await copy.text(), await r.text(), copy.pathValue("id")]).toEqual(["body", "body", "7"]);
  expect(() => r.withContext({} as any)).toThrow("r.context()");
});

test("reading the body does not abort the signal", async () => {
  const { url } = await serve(async (w, r) => {
    const { signal } = r.context();
    await r.text();
    await sleep(30);
    w.write(String(signal.aborted));
  });
  await request(url).post("/").send("body").expect("false");
});

test("the signal aborts when the client leaves, also for a pipelined request", async () => {
  const signals: AbortSignal[] = [];
  const { port } = await serve(async (w, r) => {
    signals.push(r.context().signal);
    await sleep(60_000, null, { signal: r.context().signal });
  });
  const { socket } = connect(port);
  socket.write(head("GET /1") + head("GET /2"));
  await until(() => signals.length === 2);
  expect(signals.map((signal) => signal.aborted)).toEqual([false, false]);
  socket.destroy();
  await until(() => signals.every((signal) => signal.aborted));
});

test("a signal first asked for after the client left is aborted, and its address is known", async () => {
  const seen = gate<unknown>();
  const { port } = await serve(async (w, r) => {
    const { localPort } = client.socket;
    client.socket.destroy();
    await until(() => r.express.req.socket.destroyed);
    seen.open([r.context().signal.aborted, r.remoteAddr === `127.0.0.1:${localPort}`]);
  });
  const client = connect(port);
  client.socket.write(head("GET /"));
  expect(await seen.opened).toEqual([true, true]);
});
