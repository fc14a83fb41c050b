// A random nested program is written as text and built for real. Both must give the same verdict.
import fc from "fast-check";
import { type Handler, HandlerFunc, ServeMux, stripPrefix } from "../../../src";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";
import { buildReport } from "../../support/explainer";
import { nestedProgram, type NestedProgram, pathOf, textOf } from "../../support/nested-programs";

async function answerOf(program: NestedProgram, method: string, path: string) {
  const muxes = program.muxes.map(() => new ServeMux());
  const handlerOf = ({ mux, strip }, name = ""): Handler => {
    const inner = muxes[mux] ?? HandlerFunc((w) => w.write(name));
    return strip ? stripPrefix(strip, inner) : inner;
  };
  program.muxes.forEach((routes, i) => {
    for (const route of routes) muxes[i].handle(route.pattern, handlerOf(route, route.pattern));
  });
  const w = new ResponseRecorder();
  await handlerOf(program.served).serveHTTP(w, newRequest(method, path));
  const [location, allow] = ["Location", "Allow"].map((name) => w.header().get(name));
  return [w.code, w.code === 200 ? w.text() : "", location, allow];
}

test.each(["go", "ts"] as const)("in %s", async (language) => {
  const request = fc.tuple(fc.constantFrom("GET", "POST"), pathOf(4));
  const seen = new Set<string>();
  const check = fc.asyncProperty(
    nestedProgram,
    fc.array(request, { minLength: 6, maxLength: 6 }),
    async (program, requests) => {
      const text = textOf(program, language);
      for (const [method, path] of requests) {
        const { hops, faults } = buildReport(text, `${method} ${path}`);
        expect(faults).toEqual([]);
        const [{ status, outcome, pattern, location, allow, steps }] = hops;
        const winner = outcome === "handler" ? pattern : "";
        const verdict = [parseInt(status), winner, location, allow.join(", ")];
        expect([text, verdict]).toEqual([text, await answerOf(program, method, path)]);
        if (steps.length > 2) seen.add(outcome);
      }
    },
  );
  await fc.assert(check, { seed: 2026, numRuns: 60 });
  expect(seen.size).toBe(4);
});
