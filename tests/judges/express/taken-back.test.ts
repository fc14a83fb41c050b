// A timeout or a throw takes the response back, and the middleware outside goes on working.
import compression from "compression";
import express from "express";
import assert from "node:assert";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import * as http from "../../../src";
import { pause } from "../../support/pause";
import { ask, connect, head, parseResponse, send } from "../../support/raw";
import { gate, serve, serveApp, sideBySide, until } from "../../support/serve";
import { DELAYS, firstBytesFor } from "./delayed-end";

const test = sideBySide();
const { fromExpress, HandlerFunc, timeoutHandler } = http;

/** The second is what sendFile says by itself, once the head has left. */
const DROP = /dropped a call on res|Can't set headers/;
const DROPPED = expect.stringMatching(DROP);
const aborted = (r: http.Request) => once(r.context().signal, "abort");

const holdsHead = DELAYS["middleware that holds back the head"];

/** Calls that do all that they can within one turn of the event loop. */
const QUICK: Record<string, (res) => unknown> = {
  json: (res) => res.status(200).set("X-Late", "1").json({ items: [] }),
  "a header alone": (res) => res.set("X-Late", "1"),
  writeHead: (res) => res.writeHead(200, { "X-Late": "1" }).end("stray"),
  pipe: (res) => Readable.from(["stray"]).pipe(res),
  pipeline: (res) => pipeline(["stray"], res).catch(() => {}),
  "an early hint": (res) => res.writeEarlyHints({ link: "</a.css>; rel=preload" }),
  destroy: (res) => res.destroy(),
};
const LATE = [...Object.keys(QUICK), "sendFile"];

/** Makes one of those calls, and resolves when that has done all that it can. */
async function callLate(name: string, res, logs: string[]) {
  if (name in QUICK) return void QUICK[name](res);
  // sendFile waits for the disk, and then gives up if the head has left.
  const written = res.headersSent ? undefined : firstBytesFor(res);
  res.sendFile(__filename);
  await until(() => logs.some((line) => DROP.test(line)));
  if (!res.headersSent) await written;
}

/** The answer to one request, the one that is pipelined behind it, and the status that a logger read. */
async function twoAnswers(
  handler: http.Handler,
  middleware,
  { isAhead = false, logs = [] as string[] } = {},
) {
  const logged = gate<number>();
  const logger = (req, res, next) => next(void res.on("close", () => logged.open(res.statusCode)));
  const mux = new http.ServeMux();
  mux.handle(
    "/",
    isAhead ? handler : http.chain(fromExpress(logger), fromExpress(middleware))(handler),
  );
  mux.handleFunc("/next", (w) => w.write("next"));
  const { port, server } = await serve(mux, { errorLog: (line) => logs.push(line) });
  if (isAhead) server.app.use("/a", logger, middleware);
  const first = await send(port, head("GET /a") + head("GET /next", "Connection: close"));
  const seen = [first.status, await logged.opened, String(first.body), first.headers["x-late"]];
  return { seen: [...seen, String(parseResponse(first.rest).body)], first, logs };
}

describe.each(Object.keys(DELAYS))("behind %s", (delay) => {
  describe.each(LATE)("a late %s is dropped and logged", (late) => {
    test.each([
      ["as the signal aborts", true, false],
      ["while the end is delayed", false, false],
      ["with the middleware on the app", false, true],
    ])("%s", async (_name, isAtOnce, isAhead) => {
      const [delayed, logs] = [pause(), []];
      const slow = HandlerFunc(async (w, r) => {
        const answer = () => callLate(late, r.express.res, logs);
        r.context().signal.addEventListener("abort", () => {
          const begun = isAtOnce ? answer() : undefined;
          delayed.during(() => begun ?? answer());
        });
        await aborted(r);
      });
      const limited = timeoutHandler(slow, 5, "late");
      const { seen } = await twoAnswers(limited, DELAYS[delay](delayed.wait), { isAhead, logs });
      expect([seen, logs]).toEqual([[503, 503, "late", undefined, "next"], [DROPPED]]);
    });

    test("after a throw", async () => {
      const [delayed, logs] = [pause(), []];
      const throws = HandlerFunc((w, r) => {
        const { res } = r.express;
        delayed.during(() => callLate(late, res, logs));
        throw new Error("boom");
      });
      const { seen } = await twoAnswers(throws, DELAYS[delay](delayed.wait), { logs });
      // A header alone could be the middleware's own, so it counts while the head is held back.
      const isKept = late === "a header alone" && delay !== "a session";
      const header = isKept ? ["1"] : undefined;
      expect(seen).toEqual([500, 500, "Internal Server Error\n", header, "next"]);
      expect(logs).toEqual([expect.stringContaining("boom"), ...(isKept ? [] : [DROPPED])]);
    });
  });

  test.each(["pipeline", "pipe", "json"])("with no timeout, so is a %s", async (late) => {
    const delayed = pause();
    const forgets = HandlerFunc((w, r) => {
      const { res } = r.express;
      delayed.during(() => void QUICK[late](res));
    });
    const { seen, logs } = await twoAnswers(forgets, DELAYS[delay](delayed.wait));
    expect([seen, logs]).toEqual([[200, 200, "", undefined, "next"], [DROPPED]]);
  });
});

test("middleware that holds back the head can still add to the timeout's", async () => {
  const slow = HandlerFunc((w, r) => aborted(r).then(() => void r.express));
  const { first, logs } = await twoAnswers(
    timeoutHandler(slow, 5),
    holdsHead(() => sleep(10)),
  );
  expect([first.status, first.headers["x-outer"], logs]).toEqual([503, ["1"], []]);
});

test("middleware can add a footer through res.write, though the handler has taken res", async () => {
  const footer = (req, res, next) => {
    const { end } = res;
    res.end = (chunk) => {
      res.removeHeader("Content-Length");
      setTimeout(() => [res.write(chunk), res.write(" footer"), end.call(res)], 10);
    };
    next();
  };
  const { seen, logs } = await twoAnswers(
    HandlerFunc((w, r) => w.write(r.express.req.path)),
    footer,
  );
  expect([seen[2], logs]).toEqual(["/a footer", []]);
});

test("if the end that is dropped was the middleware's own, the client gets a cut", async () => {
  const shouts = (req, res, next) => {
    const { end } = res;
    let isSecond = false;
    res.end = (body) => {
      if (isSecond) return end.call(res, body);
      isSecond = true;
      setTimeout(() => res.end(body.toUpperCase()), 10);
    };
    next();
  };
  const slow = HandlerFunc((w, r) => aborted(r).then(() => void r.express));
  const { first, logs } = await twoAnswers(timeoutHandler(slow, 5, "late"), shouts);
  expect([first.complete, logs]).toEqual([false, [DROPPED]]);
});

test("a long page is whole though a callback answers, or compression begins, while a wrapper waits", async () => {
  const page = "x".repeat(3000);
  for (const text of [page, "late"]) {
    const lingering = pause();
    const waits = fromExpress((req, res, next) => lingering.during(next));
    const inner = http.chain(waits, fromExpress(compression({ threshold: 0 })));
    const limited = timeoutHandler(inner(HandlerFunc((w, r) => r.express.res.send("a"))), 5, text);
    const { url, logs } = await serve(async (w, r) => {
      await limited.serveHTTP(w, r);
      await lingering.wait();
      await until(() => logs.length);
    });
    await request(url).get("/").expect(503, text);
    expect(logs).toEqual([DROPPED]);
  }
});

test("an answer that res has begun is cut, and its wrapper learns the status that was sent", async () => {
  const begins = HandlerFunc((w, r) => {
    r.express.res.status(201).write("a");
    return aborted(r);
  });
  const learnt = gate<number>();
  const { port, logs } = await serve(async (w, r) => {
    const recorder = new http.ForwardingWriter(w);
    await timeoutHandler(begins, 20).serveHTTP(recorder, r);
    learnt.open(recorder.status);
  });
  const { status, complete } = await ask(port, "GET /");
  expect([status, complete, await learnt.opened]).toEqual([201, false, 201]);
  expect(logs).toEqual([expect.stringContaining("the time ran out")]);
});

function collects(req, res, next) {
  const [{ end }, pieces] = [res, [] as string[]];
  res.write = (piece) => pieces.push(piece);
  res.end = (piece) => end.call(res, pieces.join("") + piece);
  next();
}

test("so is one that middleware is still keeping", async () => {
  const begins = fromExpress((req, res) => void res.write("mine"))(http.notFoundHandler());
  const { first, logs } = await twoAnswers(timeoutHandler(begins, 20, "late"), collects);
  expect([first.status, logs]).toEqual([0, [expect.stringContaining("the time ran out")]]);
});

describe("middleware that collects the body of a Router's route, inside timeoutHandler", () => {
  const route = (req, res) => void res.write("mine");
  const timedOut = (...middleware) => {
    const handler = http.chain(...middleware.map(fromExpress))(http.notFoundHandler());
    return twoAnswers(timeoutHandler(handler, 20, "late"), (req, res, next) => next());
  };

  test("joins that to the timeout's text if it is in the Router too", async () => {
    const { first } = await timedOut(express.Router().use(collects, route));
    expect([first.status, String(first.body) + first.rest]).toEqual([
      503,
      expect.stringMatching(/^minelate/),
    ]);
  });

  test("leads to a cut if it has a fromExpress of its own", async () => {
    const { first, logs } = await timedOut(collects, express.Router().use(route));
    expect([first.status, logs]).toEqual([0, [expect.stringContaining("the time ran out")]]);
  });
});

test.each<[string, http.HandlerFunc]>([
  ["w", (w) => w.write("x".repeat(3000))],
  ["res", (w, r) => r.express.res.write("x")],
])("so is one through %s that such middleware is keeping at a throw", async (_name, begin) => {
  const throws = HandlerFunc((w, r) => {
    begin(w, r);
    throw new Error("boom");
  });
  const { first, logs } = await twoAnswers(throws, collects);
  expect([first.status, logs]).toEqual([0, [expect.stringMatching(/after sending.*boom/)]]);
});

test.each([
  ["a throw", HandlerFunc(() => Promise.reject(new Error("boom")))],
  [
    "a timeout",
    timeoutHandler(
      HandlerFunc((w, r) => aborted(r)),
      5,
    ),
  ],
])(
  "if %s cannot be answered, the client gets a cut and the log says why",
  async (_name, handler) => {
    const refuses = (req, res, next) => {
      const set = () => assert.fail("the hook broke");
      next(void Object.defineProperty(res, "statusMessage", { get: () => "", set }));
    };
    const { port, logs } = await serve(fromExpress(refuses)(handler));
    expect((await ask(port, "GET /")).status).toBe(0);
    expect(logs).toContainEqual(expect.stringContaining("the hook broke"));
  },
);

test.each<[string, (res) => unknown]>([
  ["declares a length", (res) => res.set("Content-Length", "999")],
  ["begins a slow stream", (res) => new PassThrough().pipe(res.status(206).set("X-Late", "1"))],
])(
  "a 500 stays whole if late code %s, and has yet to write when it leaves",
  async (_name, late) => {
    const held = pause();
    const throws = HandlerFunc((w, r) => {
      const { res } = r.express;
      held.during(() => late(res));
      throw new Error("boom");
    });
    const { seen } = await twoAnswers(throws, holdsHead(held.wait));
    expect(seen).toEqual([500, 500, "Internal Server Error\n", undefined, "next"]);
  },
);

describe("late code after a timeout", () => {
  /** A handler that times out, and then acts at once. */
  const lateCode = (act: (req, res) => unknown) => {
    const slow = HandlerFunc(async (w, r) => {
      const { req, res } = r.express;
      await aborted(r);
      await act(req, res);
    });
    return timeoutHandler(slow, 5, "late");
  };

  /** The answers, if it acts while middleware holds back the head. That has first run `prepare`. */
  function whileHeld(act: (res) => unknown, prepare = (res) => res) {
    const held = pause();
    return twoAnswers(
      lateCode((req, res) => held.during(() => act(res))),
      (req, res, next) => holdsHead(held.wait)(req, prepare(res), next),
    );
  }

  test("can set a status that middleware has made not configurable", async () => {
    const fixes = (res) =>
      Object.defineProperty(res, "statusCode", { value: 200, writable: true, configurable: false });
    const { first } = await whileHeld((res) => res.status(422), fixes);
    expect([first.status, String(first.body)]).toEqual([422, "late"]);
  });

  test("hears that its write was dropped", async () => {
    const told = gate<unknown>();
    await whileHeld((res) => res.write("a", told.open));
    expect(await told.opened).toMatchObject({ message: "the response is over" });
  });

  test("cannot add to a header that has several values", async () => {
    const setsTwo = (res) => res.set("X-A", ["1", "2"]);
    const { first } = await whileHeld((res) => res.appendHeader("X-A", "3"), setsTwo);
    expect(first.headers["x-a"]).toEqual(["1", "2"]);
  });

  test("cannot hook the head that middleware is holding back", async () => {
    const { seen } = await whileHeld((res) => {
      const { writeHead } = res;
      res.writeHead = (status) => writeHead.call(res.set("X-Late", "1"), status);
    });
    expect(seen).toEqual([503, 503, "late", undefined, "next"]);
  });

  test("cannot stall a long answer by beginning to compress", async () => {
    const limited = lateCode((req, res) => compression()(req, res, () => {}));
    const { url } = await serve(async (w, r) => {
      await limited.serveHTTP(w, r);
      await http.copy(w, r, Readable.from(["x".repeat(2 ** 20), "end"]));
    });
    expect((await request(url).get("/").expect(503)).text).toMatch(/xend$/);
  });

  test.each([
    ["before the answer", false],
    ["after it", true],
  ])("does not stall the connection by piping the upload to res %s", async (_name, isAfter) => {
    const piped = gate();
    const answered = () => until(() => client.received.endsWith("late"));
    const echoes = lateCode(async (req, res) => {
      if (isAfter) await answered();
      piped.open(void req.pipe(res));
    });
    // Node discards an upload by itself, unless something has begun to read it.
    const peeks = fromExpress((req, res, next) => req.once("data", () => next(void req.pause())));
    const client = connect(
      (
        await serve((w, r) =>
          r.method === "POST" ? peeks(echoes).serveHTTP(w, r) : w.write("next"),
        )
      ).port,
    );
    client.socket.write(head("POST /", "Content-Length: 200000") + "x");
    await piped.opened.then(answered);
    client.socket.write("x".repeat(199_999) + head("GET /", "Connection: close"));
    await until(() => parseResponse(client.received).rest.endsWith("next"));
    expect(parseResponse(client.received).status).toBe(503);
  });

  test("leaves open a stream that it pipes to res, but copy closes one", async () => {
    const [piped, copied] = [createReadStream(__filename, { highWaterMark: 1 }), new PassThrough()];
    const held = pause();
    const slow = HandlerFunc(async (w, r) => {
      await aborted(r);
      const written = once(piped, "data");
      held.during(() => written);
      piped.pipe(r.express.res);
      await http.copy(w, r, copied);
    });
    await twoAnswers(timeoutHandler(slow, 5), holdsHead(held.wait));
    expect([piped.destroyed, copied.destroyed]).toEqual([false, true]);
    piped.destroy();
  });
});

test("late code stays out of a 503 that an outer timeout holds, though a wrapper has res", async () => {
  const lingering = pause();
  const slow = HandlerFunc(async (w, r) => {
    await aborted(r);
    const { res } = r.express;
    lingering.during(() => QUICK.json(res));
  });
  const lingers = HandlerFunc(async (w, r) => {
    await timeoutHandler(slow, 5, "late").serveHTTP(w, r.express && r);
    await lingering.wait();
  });
  const { port } = await serve(timeoutHandler(lingers, 60_000));
  const { status, body } = await ask(port, "GET /");
  expect([status, String(body)]).toEqual([503, "late"]);
});

test("a wrapper between two timeouts is late code when the outer one fires", async () => {
  const inner = timeoutHandler(
    HandlerFunc((w, r) => aborted(r)),
    60_000,
  );
  const acted = gate();
  const between = HandlerFunc(async (w, r) => {
    const { res } = r.express;
    await inner.serveHTTP(w, r);
    res.set("X-Late", "1");
    acted.open();
  });
  const { port } = await serve(async (w, r) => {
    await timeoutHandler(between, 5).serveHTTP(w, r.express && r);
    await acted.opened.then(() => nextTurn());
  });
  const { status, headers } = await ask(port, "GET /");
  expect([status, headers["x-late"]]).toEqual([503, undefined]);
});

test("a wrapper that keeps the timeout's page back can answer through res", async () => {
  const slow = HandlerFunc((w, r) => once(r.express.res, "close"));
  const { url, logs } = await serve(async (w, r) => {
    const muted = { header: () => w.header(), writeHeader() {}, write() {}, flush: async () => {} };
    await timeoutHandler(slow, 5).serveHTTP(muted, r);
    r.express.res.status(504).json("slow");
  });
  await request(url).get("/").expect(504, '"slow"');
  expect(logs).toEqual([]);
});

test("under toExpress, a throw stops the stream, and the app's error handler answers", async () => {
  const throws = HandlerFunc((w, r) => {
    Readable.from(["stray"]).pipe(r.express.res);
    throw new Error("boom");
  });
  const answers = (fault, req, res, _next) => setTimeout(() => res.status(500).send("sorry"), 20);
  const { url } = await serveApp(express().use(http.toExpress(throws), answers));
  await request(url).get("/").expect(500, "sorry");
});

describe("any other end of the context stops the wait", () => {
  const stuck = timeoutHandler(
    HandlerFunc(() => new Promise(() => {})),
    600_000,
    "late",
  );
  const cancelled = () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(), 20);
    return controller.signal;
  };

  test.each<[string, (context: http.Context) => http.Context, string]>([
    ["a timeout", (context) => context.withTimeout(20), "late"],
    ["a cancel", (context) => context.withSignal(cancelled()), ""],
    ["a cancel that came first", (context) => context.withSignal(AbortSignal.abort()), ""],
  ])("%s", async (_name, derive, text) => {
    const { port, logs } = await serve((w, r) =>
      stuck.serveHTTP(w, r.withContext(derive(r.context()))),
    );
    const { status, body } = await ask(port, "GET /");
    expect([status, String(body), logs]).toEqual([503, text, []]);
  });

  test("a client that leaves", async () => {
    const unwound = gate<number>();
    const { port, logs } = await serve(async (w, r) => {
      const recorder = new http.ForwardingWriter(w);
      client.socket.destroy();
      await stuck.serveHTTP(recorder, r);
      unwound.open(recorder.status);
    });
    const client = connect(port);
    client.socket.write(head("GET /"));
    expect([await unwound.opened, logs]).toEqual([503, []]);
  });
});

describe("a stream that fails", () => {
  const missing = () => createReadStream("/missing");
  const awaits = HandlerFunc(async (w, r) => {
    const file = missing();
    file.pipe(r.express.res);
    await once(file, "close").catch(() => w.writeHeader(404));
  });

  test.each<[string, http.Handler | http.HandlerFunc]>([
    ["that it awaits", awaits],
    ["under timeoutHandler", timeoutHandler(awaits, 600_000)],
    [
      "that it has left",
      (w, r) =>
        missing()
          .on("error", () => w.writeHeader(404))
          .pipe(r.express.res),
    ],
    [
      "ahead of another",
      (w, r) =>
        missing()
          .on("error", () => w.writeHeader(404))
          .pipe(new PassThrough())
          .pipe(r.express.res),
    ],
  ])("leaves the handler its 404: one %s", async (_name, handler) => {
    const { port, logs } = await serve(handler);
    const { status, complete } = await ask(port, "GET /");
    expect([status, complete, logs]).toEqual([404, true, []]);
  });

  test("midway is a visible cut", async () => {
    const { port, logs } = await serve(async (w, r) => {
      const source = new PassThrough();
      source.pipe(r.express.res);
      source.write("a");
      await sleep(5).then(() => once(source.destroy(new Error("boom")), "error"));
    });
    expect([(await ask(port, "GET /")).complete, logs]).toEqual([
      false,
      [expect.stringContaining("boom")],
    ]);
  });

  test("is not meant by a status that comes with it", async () => {
    const { url } = await serve((w, r) => {
      Readable.from(["gone"]).pipe(r.express.res.type("text"));
      w.writeHeader(410);
    });
    await request(url).get("/").expect(410, "gone");
  });
});
