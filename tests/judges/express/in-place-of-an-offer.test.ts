// A handler gives res something to send, and then the answer goes through w after all.
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import * as http from "../../../src";
import { type Pause, pause } from "../../support/pause";
import { sideBySide } from "../../support/serve";
import { answerOf, DELAYS, delays, firstBytesFor } from "./delayed-end";

const test = sideBySide();
const { HandlerFunc } = http;

const oops = (w) => http.error(w, "oops", 500);
const missing = () => createReadStream("/missing");

/** Middleware that rewrites the body later, through res.write. */
const shouts = delays((res, body, end) => [res.write(body.toUpperCase()), end()]);

const recovers: http.Middleware = (next) =>
  HandlerFunc(async (w, r) => {
    try {
      await next.serveHTTP(w, r);
    } catch {
      oops(w);
    }
  });

/** Its bytes come while the session is being saved. */
function pipesLate(res, saving: Pause) {
  const source = new PassThrough();
  source.pipe(res);
  saving.during(() => source.end("FILE BYTES"));
}

test.each<[string, (w) => unknown]>([
  ["a wrapper's, after a throw", () => Promise.reject(new Error("boom"))],
  [
    "a wrapper's, after a later throw",
    () => sleep(5).then(() => Promise.reject(new Error("boom"))),
  ],
  ["the handler's, at once", oops],
  ["the handler's, later", (w) => sleep(5).then(() => oops(w))],
  ["one that comes after the return", (w) => void setTimeout(oops, 5, w)],
])("a stream stays out of an error, and is logged: %s", async (_name, fail) => {
  const saving = pause();
  const handler = HandlerFunc((w, r) => {
    pipesLate(r.express.res, saving);
    return fail(w);
  });
  expect(await answerOf(recovers(handler), DELAYS["a session"](saving.wait))).toMatchObject({
    seen: [500, "oops\n"],
    logs: [expect.stringContaining("dropped a call on res")],
  });
});

test("so does a file", async () => {
  const held = pause();
  const handler = HandlerFunc((w, r) => {
    const written = firstBytesFor(r.express.res);
    held.during(() => written);
    r.express.res.sendFile(__filename);
    oops(w);
  });
  const holdsHead = DELAYS["middleware that holds back the head"](held.wait);
  expect((await answerOf(handler, holdsHead)).seen).toEqual([500, "oops\n"]);
});

describe("if nothing is left to send, middleware may still rewrite the error later", () => {
  test.each<[string, http.HandlerFunc]>([
    [
      "a stream that has failed",
      (w, r) =>
        missing()
          .on("error", () => oops(w))
          .pipe(r.express.res),
    ],
    [
      "a stream whose failure is thrown",
      (w, r) => {
        const source = missing();
        source.pipe(r.express.res);
        return once(source, "end");
      },
    ],
    [
      "a stream that is taken off again",
      (w, r) => {
        const source = new PassThrough();
        source.unpipe(source.pipe(r.express.res));
        oops(w);
      },
    ],
    ...["unpipe", "destroy"].map((stop): [string, http.HandlerFunc] => [
      `a stream that gets its ${stop} after the error is written`,
      (w, r) => {
        const source = new PassThrough();
        source.pipe(r.express.res);
        oops(w);
        source[stop]();
      },
    ]),
    ["a view that is missing", (w, r) => r.express.res.render("missing.ejs", () => oops(w))],
    ["a file that is missing", (w, r) => r.express.res.sendFile("/missing")],
    ["a file with a callback", (w, r) => r.express.res.sendFile("/missing", () => oops(w))],
  ])("%s", async (_name, f) => {
    expect(await answerOf(recovers(HandlerFunc(f)), shouts)).toMatchObject({
      seen: [500, "OOPS\n"],
      logs: [],
    });
  });
});

describe.each<[string, http.HandlerFunc]>([
  [
    "a view with a callback",
    (w, r) => [
      r.express.res.render(`${__dirname}/views/page.ejs`, { name: "a" }, () => {}),
      oops(w),
    ],
  ],
  [
    "the second of two streams, when the first has failed",
    (w, r) =>
      missing()
        .on("error", () => oops(w))
        .pipe(new PassThrough())
        .pipe(r.express.res),
  ],
])("while %s is unfinished, middleware that rewrites the error later", (_name, f) => {
  test("has its body dropped if it calls res.write", async () => {
    expect(await answerOf(HandlerFunc(f), shouts)).toMatchObject({
      seen: "cut",
      logs: [expect.stringContaining("dropped a call on res")],
    });
  });

  test("gets it through if it calls the saved method", async () => {
    const usesSavedEnd = delays((res, body, end) => end(body.toUpperCase()));
    expect(await answerOf(HandlerFunc(f), usesSavedEnd)).toMatchObject({
      seen: [500, "OOPS\n"],
      logs: [],
    });
  });
});
