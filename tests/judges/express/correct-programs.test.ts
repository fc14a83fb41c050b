// The fence is a guard, so it must not harm these programs, which have no slip in them.
// In each, some code has read r.express, which is what can make the layer raise the fence.
import express from "express";
import { once } from "node:events";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import * as http from "../../../src";
import { ask, head, send } from "../../support/raw";
import { serve, serveApp, sideBySide } from "../../support/serve";
import { answerOf, delays, onlyDelays } from "./delayed-end";

const test = sideBySide();
const { fromExpress, HandlerFunc, timeoutHandler } = http;

const BOOM = expect.stringContaining("boom");
const PAGE_500 = "Internal Server Error\n";

const writes = (text: string) => HandlerFunc((w, r) => w.write(r.express && text));
const throws = HandlerFunc((w, r) => {
  void r.express;
  throw new Error("boom");
});
const waits = HandlerFunc((w, r) => r.express && once(r.context().signal, "abort"));

describe.each([
  ["an answer", writes("hello"), 200, "hello", []],
  ["an empty answer", writes(""), 200, "", []],
  ["a throw", throws, 500, PAGE_500, [BOOM]],
  ["a timeout", timeoutHandler(waits, 5, "late"), 503, "late", []],
] as const)("%s is whole behind middleware that", (_name, handler, status, body, logs) => {
  const whole = { seen: [status, body], logs };

  test.each([false, true])("redefines res.statusCode (configurable: %s)", async (configurable) => {
    let code = 200;
    const redefines = (res) =>
      Object.defineProperty(res, "statusCode", {
        configurable,
        get: () => code,
        set: (given) => (code = given),
      });
    expect(await answerOf(handler, delays(onlyDelays, redefines))).toMatchObject(whole);
    expect(code).toBe(status);
  });

  test("makes a method of res read-only", async () => {
    const fixes = (res) => Object.defineProperty(res, "setHeader", { value: res.setHeader });
    expect(await answerOf(handler, delays(onlyDelays, fixes))).toMatchObject(whole);
  });

  test("sets a header to a URL", async () => {
    const link = new URL("http://app.example/a");
    const finds = (req, res, next) => {
      const { end } = res;
      res.end = (last) => setTimeout(() => end.call(res, last), 10, res.setHeader("X-Link", link));
      next();
    };
    const headers = { "x-link": [link.href] };
    expect(await answerOf(handler, finds)).toMatchObject({ ...whole, headers });
  });

  test("writes a copy of the body later", async () => {
    const copies = (res, last, end) => [res.write(Buffer.from(last ?? "")), end()];
    expect(await answerOf(handler, delays(copies))).toMatchObject(whole);
  });

  test("puts its own writeHead back", async () => {
    let writeHead;
    const mutes = (res) => ([writeHead, res.writeHead] = [res.writeHead, () => res]);
    const restores = (res, last, end) => [Object.assign(res, { writeHead }), end(last)];
    expect(await answerOf(handler, delays(restores, mutes))).toMatchObject(whole);
  });
});

test("middleware ahead of the layer may define res.end for good", async () => {
  const defines = (req, res, next) =>
    next(void Object.defineProperty(res, "end", { value: res.end, writable: true }));
  const { port } = await serveApp(express().use(defines, http.toExpress(writes("hello"))));
  expect(String((await ask(port, "GET /")).body)).toBe("hello");
});

test.each([
  ["hello", "HELLO", (res, body) => res.write(body.toUpperCase())],
  ["", "empty", (res) => res.set("Content-Length", "5").write("empty")],
])("middleware that delays the end may turn %j into %j", async (text, changed, rewrite) => {
  const rewrites = delays((res, body, end) => [rewrite(res, body), end()]);
  expect(await answerOf(writes(text), rewrites)).toMatchObject({ seen: [200, changed], logs: [] });
});

describe("bytes that delaying middleware adds to an empty answer", () => {
  const [readsExpress, doesNot] = [writes(""), HandlerFunc(() => {})];
  const adds = (prepare) => delays((res, body, end) => [prepare(res), res.write("added"), end()]);

  test("are dropped if the handler has read r.express, and else follow a length of 0", async () => {
    const outcomes = [readsExpress, doesNot].map(async (handler) => {
      const { port, logs } = await serve(fromExpress(adds(() => {}))(handler));
      const { headers, rest } = await ask(port, "GET /");
      return [headers["content-length"], rest, logs];
    });
    expect(await Promise.all(outcomes)).toEqual([
      [["0"], "", [expect.stringMatching(/dropped/)]],
      [["0"], "added", []],
    ]);
  });

  const setsLength = (res) => res.set("Content-Length", "5");

  test.each([
    ["res.write", adds(setsLength)],
    ["the saved end", delays((res, body, end) => [setsLength(res), end("added")])],
  ])("arrive in both cases through %s, if it sets the length first", async (_name, declares) => {
    for (const handler of [readsExpress, doesNot]) {
      expect(await answerOf(handler, declares)).toMatchObject({ seen: [200, "added"], logs: [] });
    }
  });
});

test("middleware that delays the end may pipe a body into an empty answer", async () => {
  const fills = (req, res, next) => {
    const { end } = res;
    res.end = () =>
      setTimeout(() => {
        res.end = end;
        Readable.from([sleep(10, "empty")]).pipe(
          res.set({ "Content-Length": "5", "X-Outer": "1" }),
        );
      }, 10);
    next();
  };
  expect(await answerOf(writes(""), fills)).toMatchObject({
    seen: [200, "empty"],
    headers: { "x-outer": ["1"] },
    logs: [],
  });
});

test("the one exception: a body that middleware gives an empty answer by ending it again", async () => {
  const endsAgain = (req, res, next) => {
    const { end } = res;
    res.end = (body) => (body ? end.call(res, body) : setTimeout(() => res.end("empty"), 10));
    next();
  };
  const { seen, logs } = await answerOf(writes(""), endsAgain);
  expect([seen, logs]).toEqual(["cut", [expect.stringMatching(/dropped/)]]);
});

describe("after a throw, middleware that delays the end may", () => {
  test.each<[string, (res) => unknown, number]>([
    ["set a header", (res) => res.set("X-Outer", "1"), 500],
    ["set the status", (res) => res.status(502).set("X-Outer", "1"), 502],
    ["write the head", (res) => res.writeHead(res.statusCode, { "X-Outer": "1" }), 500],
  ])("%s, and end later still", async (_name, change, status) => {
    const changes = delays((res, body, end) => setTimeout(() => end(body), 10, change(res)));
    expect(await answerOf(throws, changes)).toMatchObject({
      seen: [status, PAGE_500],
      headers: { "x-outer": ["1"] },
      logs: [BOOM],
    });
  });

  test("declare another length, and end later with another body", async () => {
    const shortens = delays((res, body, end) =>
      setTimeout(() => end("no"), 10, res.set("Content-Length", "2")),
    );
    expect(await answerOf(throws, shortens)).toMatchObject({ seen: [500, "no"], logs: [BOOM] });
  });

  test("put write and end back, set a header, and pipe another body", async () => {
    const replaces = (req, res, next) => {
      const { write, end } = res;
      res.end = () =>
        setTimeout(() => {
          Object.assign(res, { write, end }).set({ "Content-Length": "2", "X-Outer": "1" });
          Readable.from([sleep(10, "no")]).pipe(res);
        }, 10);
      next();
    };
    expect(await answerOf(throws, replaces)).toMatchObject({
      seen: [500, "no"],
      headers: { "x-outer": ["1"] },
      logs: [BOOM],
    });
  });

  test("not write a body of its own through res.write, and the client then gets a cut", async () => {
    const shouts = delays((res, body, end) => [res.write(body.toUpperCase()), end()]);
    const { port, logs } = await serve(fromExpress(shouts)(throws));
    const { status, complete } = await send(port, head("GET /"));
    expect([status, complete, logs]).toEqual([
      500,
      false,
      [BOOM, expect.stringMatching(/dropped/)],
    ]);
  });
});

describe.each([
  ["before", true],
  ["after", false],
])("a wrapper that takes res %s a timeout", (_when, isEarly) => {
  const muted = (w) => ({ header: () => w.header(), writeHeader() {}, write() {}, flush: w.flush });
  /** It reacts to the timeout at once, as late code often does. */
  const answersLate = HandlerFunc(async (w, r) => {
    const { res } = r.express;
    await once(r.context().signal, "abort");
    res.set("X-Late", "1").json("stray");
  });

  function wrapper(inner, writerFor, then: (res) => unknown) {
    return HandlerFunc(async (w, r) => {
      const early = isEarly ? r.express.res : undefined;
      await timeoutHandler(inner, 5, "late").serveHTTP(writerFor(w), r);
      await then(early ?? r.express.res);
    });
  }

  test("may keep the 503 back, and answer through res", async () => {
    const answers = wrapper(waits, muted, (res) => sleep(10).then(() => res.status(504).send("a")));
    expect(await answerOf(answers)).toMatchObject({ seen: [504, "a"], logs: [] });
  });

  test("may do so if the 503 comes from a timeout further in", async () => {
    const answers = HandlerFunc(async (w, r) => {
      const early = isEarly ? r.express.res : undefined;
      await timeoutHandler(timeoutHandler(waits, 5), 60_000).serveHTTP(muted(w), r);
      const res = early ?? r.express.res;
      await sleep(10).then(() => res.status(504).send("a"));
    });
    expect(await answerOf(answers)).toMatchObject({ seen: [504, "a"], logs: [] });
  });

  test("may add headers to the 503", async () => {
    const adds = (res) => res.set("Retry-After", "5").set("X-Outer", "1");
    expect(
      await answerOf(
        wrapper(waits, (w) => w, adds),
        delays(onlyDelays),
      ),
    ).toMatchObject({
      seen: [503, "late"],
      headers: { "retry-after": ["5"], "x-outer": ["1"] },
      logs: [],
    });
  });

  test("may add one after a wait, but only by reading r.express again", async () => {
    const adds = HandlerFunc(async (w, r) => {
      const early = isEarly ? r.express.res : undefined;
      await timeoutHandler(waits, 5).serveHTTP(w, r);
      await sleep(5);
      (early ?? r.express.res).set("Retry-After", "5");
    });
    expect((await answerOf(adds)).headers["retry-after"]).toEqual(isEarly ? undefined : ["5"]);
  });

  test("does not let the late code in with it", async () => {
    const adds = wrapper(
      answersLate,
      (w) => w,
      (res) => res.set("Retry-After", "5"),
    );
    const { seen, headers } = await answerOf(adds);
    expect([seen, headers["retry-after"], headers["x-late"]]).toEqual([
      [503, "late"],
      ["5"],
      undefined,
    ]);
  });
});

test("a wrapper's writer may answer through res in place of the 503", async () => {
  const replaces = HandlerFunc((w, r) => {
    const { res } = r.express;
    const own = { header: () => w.header(), write() {}, flush: () => w.flush() };
    const writeHeader = (status) => status === 503 && res.status(504).send("a");
    return timeoutHandler(waits, 5).serveHTTP({ ...own, writeHeader }, r);
  });
  expect(await answerOf(replaces)).toMatchObject({ seen: [504, "a"], logs: [] });
});
