import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import { HandlerFunc, timeoutHandler } from "../../../src";
import { gate, serve, until } from "../../support/serve";

const within = (ms: number, f: HandlerFunc) => serve(timeoutHandler(HandlerFunc(f), ms));

test("on time out the signal aborts, and nothing of the handler's is sent", async () => {
  const reason = gate<Error>();
  const { url, logs } = await within(20, async (w, r) => {
    const { signal } = r.context();
    w.header().set("X-Partial", "1");
    await sleep(60_000, null, { signal }).finally(() => {
      w.write("late");
      reason.open(signal.reason);
    });
  });
  const response = await request(url)
    .get("/")
    .expect(503, /<h1>Timeout<\/h1>/);
  expect(response.headers["x-partial"]).toBeUndefined();
  expect([(await reason.opened).name, logs]).toEqual(["TimeoutError", []]);
});

test("a handler that only flushes in a loop is stopped too", async () => {
  const { url, logs } = await within(20, async (w) => {
    for (;;) await w.flush();
  });
  await request(url).get("/").expect(503);
  expect(logs).toEqual([]);
});

test("a failure is a 500 in time, and a log entry after it", async () => {
  const { url, logs } = await within(100, async (w, r) => {
    if (r.url.path === "/late") await once(r.context().signal, "abort");
    throw new Error("broke");
  });
  await request(url).get("/").expect(500);
  await request(url).get("/late").expect(503);
  await until(() => logs.length === 2);
  expect(logs[1]).toMatch(/after its timeout.*broke/);
});

test("the handler can read and delete helmet's headers", async () => {
  const { url } = await within(Infinity, (w) => {
    w.write(w.header().get("X-Frame-Options"));
    w.header().del("X-Frame-Options");
  });
  const response = await request(url)
    .get("/")
    .expect("SAMEORIGIN")
    .expect("Referrer-Policy", "no-referrer");
  expect(response.headers["x-frame-options"]).toBeUndefined();
});

test("a bad duration is refused at once", () => {
  expect(() =>
    timeoutHandler(
      HandlerFunc(() => {}),
      NaN,
    ),
  ).toThrow("ms must be a number");
});
