import { once } from "node:events";
import { newRequest } from "../../../src/http/httptest";
import { runProgram } from "../../support/program";
import { sideBySide } from "../../support/serve";

const test = sideBySide();

async function outputOf(code: string) {
  const run = runProgram(code);
  expect([await run.exited, run.stderr]).toEqual([0, ""]);
  return run.stdout.trim();
}

test.each([
  "withSignal(AbortSignal.timeout(300))",
  "withTimeout(300)",
  "withTimeout(300).withTimeout(1e6)",
])("%s fires after a garbage collection", async (derive) => {
  const output = await outputOf(`
      const { server, url } = await listen((w, r) => new Promise((resolve) => {
        r.context().${derive}.signal.addEventListener("abort", (event) => resolve(w.write(event.target.reason.name)));
      }));
      setInterval(gc, 30).unref();
      console.log(await (await fetch(url)).text());
      await server.close();`);
  expect(output).toBe("TimeoutError");
});

test.each([
  ["timeoutHandler", "http.timeoutHandler(http.HandlerFunc(listens), 1e6).serveHTTP(w, r)"],
  ["a signal that lasts", "listens(w, r.withContext(r.context().withSignal(lasting)))"],
  [
    "a controller that is aborted with an error",
    `{
      const controller = new AbortController();
      const inner = r.withContext(r.context().withSignal(controller.signal));
      listens(w, inner);
      (() => controller.abort(new Error(inner.method)))();
    }`,
  ],
  ["withTimeout", "listens(w, r.withContext(r.context().withTimeout(1e6)))"],
])("%s lets go of finished requests", async (_name, call) => {
  const output = await outputOf(`
    const lasting = new AbortController().signal;
    const requests = [];
    const listens = (w, r) => {
      requests.push(new WeakRef(r));
      r.context().signal.addEventListener("abort", () => r);
    };
    const { server, url } = await listen((w, r) => ${call});
    for (let i = 0; i < 5; i++) await Promise.all(Array.from({ length: 20 }, () => fetch(url).then((r) => r.text())));
    await server.close();
    for (let i = 0; i < 5; i++) await sleep(10).then(() => gc());
    const listeners = require("node:events").getEventListeners(lasting, "abort");
    console.log(requests.length, requests.filter((r) => r.deref()).length, listeners.length);`);
  expect(output).toBe("100 0 0");
});

test("a derived signal takes the first reason, and leaves its parent alone", async () => {
  const context = newRequest("GET", "/").context();
  const first = new AbortController();
  const { signal } = context.withSignal(first.signal).withTimeout(Infinity);
  const aborted = once(signal, "abort");
  first.abort("first");
  await aborted;
  expect([signal.reason, context.signal.aborted]).toEqual(["first", false]);
  expect(context.withSignal(first.signal).signal.reason).toBe("first");
  expect(() => context.withTimeout(-1)).toThrow("withTimeout: ms");
});
