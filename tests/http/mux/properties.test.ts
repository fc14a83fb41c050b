import fc from "fast-check";
import assert from "node:assert/strict";
import { ServeMux } from "../../../src";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";
import { textOf } from "../../judges/go/random/parts";
import { method, pattern, target } from "../../judges/go/random/routing";
import { ask } from "../../support/raw";
import { serve } from "../../support/serve";

// Each registration takes a stack trace, and Jest's own formatting of one is slow.
Error.prepareStackTrace = (error, frames) => [error, ...frames].map(String).join("\n    at ");
fc.configureGlobal({ seed: 1, numRuns: 500 });

const table = fc.array(pattern, { maxLength: 10, size: "max" });
const wellFormed = target.filter((text) => !/%(?![\da-f]{2})|:x/i.test(text));

/** A mux of those patterns that it accepts. Each answers with its pattern and values. */
function muxOf(patterns: string[]) {
  const mux = new ServeMux();
  for (const text of patterns) {
    try {
      mux.handleFunc(text, (w, r) => {
        const names = [...text.matchAll(/\{([^{}.$]+)/g)].map(([, name]) => name);
        const values = Object.fromEntries(names.map((name) => [name, r.pathValue(name)]));
        w.write(JSON.stringify([r.pattern, values]));
      });
    } catch (thrown) {
      assert.ok(thrown.message.includes(`pattern ${JSON.stringify(text)}`), thrown.message);
    }
  }
  return mux;
}

function answer(mux: ServeMux, method: string, url: string) {
  const w = new ResponseRecorder();
  void mux.serveHTTP(w, newRequest(method, url));
  const [location, allow] = [w.header().get("Location"), w.header().get("Allow")];
  return { status: w.code, location, allow, body: w.code === 200 ? w.text() : "" };
}

test("the order of registration never changes an answer", () => {
  const orders = table
    .map((patterns) =>
      muxOf(patterns)
        .routes()
        .map((route) => route.pattern),
    )
    .chain((kept) =>
      fc.tuple(fc.constant(kept), fc.shuffledSubarray(kept, { minLength: kept.length })),
    );
  fc.assert(
    fc.property(orders, method, wellFormed, ([first, second], method, url) => {
      expect(muxOf(second).routes()).toHaveLength(first.length);
      expect(answer(muxOf(second), method, url)).toEqual(answer(muxOf(first), method, url));
    }),
  );
});

test("explain agrees with serving, and accounts for every pattern", () => {
  const statuses = { handler: 200, redirect: 307, "wrong method": 405, "not found": 404 };
  const alone = new Map();
  fc.assert(
    fc.property(table, method, wellFormed, (patterns, method, url) => {
      const mux = muxOf(patterns);
      const { outcome, pattern, values, location, allow, others } = mux.explain(method, url);
      expect(answer(mux, method, url)).toEqual({
        status: statuses[outcome],
        location,
        allow: allow.join(", "),
        body: outcome === "handler" ? JSON.stringify([pattern, values]) : "",
      });
      expect(others).toHaveLength(mux.routes().length - (pattern ? 1 : 0));
      // Not expect, which takes a stack trace at each call.
      for (const { pattern, reason, matches } of others) {
        assert.match(reason, /\S\.$/);
        if (outcome === "redirect") continue;
        if (!alone.has(pattern)) alone.set(pattern, muxOf([pattern]));
        assert.equal(matches, answer(alone.get(pattern), method, url).status === 200, pattern);
      }
    }),
    { numRuns: 2000 },
  );
});

test("the request that a conflict names matches both patterns", () => {
  fc.assert(
    fc.property(pattern, pattern, (a, b) => {
      const mux = muxOf([a]);
      let message = "";
      try {
        mux.handleFunc(b, () => {});
      } catch (thrown) {
        message = thrown.message;
      }
      const named = /both match "(\S+) (a\.example)?(\/\S*)"/.exec(message);
      fc.pre(named !== null);
      const url = `http://${named[2] ?? "other"}${named[3]}`;
      for (const text of [a, b])
        expect(muxOf([text]).explain(named[1], url)).toMatchObject({ outcome: "handler" });
    }),
    { numRuns: 200 },
  );
});

test("any string is a pattern or gets an error that names it", () => {
  const anyText = fc.oneof(
    fc.string({ unit: "binary" }),
    textOf("/", "{", "}", "...", "$", " ", "%", "\ud800", "a"),
  );
  fc.assert(
    fc.property(anyText, (text) => void muxOf([text])),
    { numRuns: 2000 },
  );
});

test("any target gets a response, and nothing is logged", async () => {
  const { port, logs } = await serve(muxOf(["/a/", "GET /{x}/{y...}", "/{$}"]));
  const junk = fc.tuple(
    textOf("/", "http://", "*", ":", "@", "[", "]", "%", "?", "#", "\\", ".."),
    fc.string(),
  );
  await fc.assert(
    fc.asyncProperty(junk, async (parts) => {
      const { status } = await ask(port, `GET ${parts.join("")}`);
      expect([200, 307, 400, 404]).toContain(status);
    }),
  );
  expect(logs).toEqual([]);
});
