import { build } from "esbuild";
import { readFileSync } from "node:fs";
import { chain, handleFunc, HandlerFunc, notFoundHandler, ServeMux } from "../../../src";
import * as conflict from "../../../src/http/mux/conflict";
import { ROOT, succeed } from "../../support/process";
import { runProgram } from "../../support/program";
import { temporaryFolder } from "../../support/serve";

const nothing = () => {};

function refusal(...patterns: string[]): string {
  const mux = new ServeMux();
  try {
    for (const pattern of patterns) mux.handleFunc(pattern, nothing);
  } catch (thrown) {
    return thrown.message;
  }
  return "accepted";
}

test.each([
  ["", "it is empty"],
  ["home", "no path"],
  ["G(T /a", '"G(T" is not a method'],
  ["{x}/a", "a host cannot hold a wildcard"],
  ["/a{x}", "whole segment"],
  ["/{x", 'no closing "}"'],
  ["/{}", "no name"],
  ["/{1x}", "not begin with a digit"],
  ["/{x}/{x}", "used twice"],
  ["/{x...}/a", "must come last"],
  ["/{$}/a", "must come last"],
  ["GET /a/../b", "can never match"],
])("%j is malformed: %s", (pattern, fault) => {
  expect(refusal(pattern)).toContain(`malformed pattern ${JSON.stringify(pattern)}`);
  expect(refusal(pattern)).toContain(fault);
});

test.each([
  ["/a/{x}", "/a/{y}", "GET /a/x", "Remove one"],
  ["/a/{x}", "/{y}/b", "GET /a/b", "Change a wildcard"],
  ["/api/", "GET /", "GET /api/", 'Give "/api/" the method GET'],
  ["HEAD h/{x}", "GET h/a", "HEAD h/a", 'Give "GET h/a" the method HEAD'],
])("%s conflicts with %s over %s", (first, second, request, advice) => {
  const message = refusal(first, second);
  for (const part of [`"${first}"`, `"${second}"`, `both match "${request}"`, advice]) {
    expect(message).toContain(part);
  }
});

test.each([
  ["GET /", "/api/"],
  ["HEAD /{x}", "GET /a"],
])("%s beside %s can be mended by dropping its method", (wide, narrow) => {
  expect(refusal(wide, narrow)).toContain(`drop the method from "${wide}"`);
  expect(refusal(narrow, wide)).toContain(`drop the method from "${wide}"`);
  expect(refusal(wide.split(" ")[1], narrow)).toBe("accepted");
});

test("a conflict names the file and line of both patterns", () => {
  const line = Number(/registration.test.ts:(\d+)/.exec(new Error().stack!)![1]);
  handleFunc("/twice", nothing);
  const again = () => handleFunc("/twice", nothing);
  expect(again).toThrow(`(${__filename}:${line + 1}:`);
  expect(again).toThrow(`(${__filename}:${line + 2}:`);
});

test("a prepareStackTrace hook gets an Error, and cannot leave the stack's limit changed", async () => {
  const run = runProgram(`
    const given = new Set();
    Error.prepareStackTrace = (error) => given.add(error instanceof Error) && "";
    http.handleFunc("/a", () => {});
    Error.prepareStackTrace = () => { throw new Error("the hook broke"); };
    try { http.handleFunc("/b", () => {}); } catch {}
    console.log([...given].join(), String(Error.stackTraceLimit));`);
  expect([await run.exited, run.stdout]).toEqual([0, "true 10\n"]);
});

test("the file and line are found in a bundle, and in a folder with brackets in its name", async () => {
  const outfile = `${temporaryFolder()}/copy (1)/bundle.js`;
  const contents = `
    const { ServeMux, handleFunc } = require("./src");
    const mux = new ServeMux();
    [1].forEach(() => mux.handle("/first", mux));
    handleFunc("/second", () => {});
    console.log([mux, require("./src").defaultServeMux].map((m) => m.routes()[0].registeredAt).join("\\n"));`;
  await build({ stdin: { contents, resolveDir: ROOT }, outfile, bundle: true, platform: "node" });
  const lines = readFileSync(outfile, "utf8").split("\n");
  const placeOf = (text) => `${outfile}:${lines.findIndex((line) => line.includes(text)) + 1}`;
  const printed = await succeed(process.execPath, [outfile]);
  expect(printed.replace(/:\d+$/gm, "")).toBe(`${placeOf('"/first"')}\n${placeOf('"/second"')}\n`);
});

test("a refused pattern leaves the mux unchanged", () => {
  const mux = new ServeMux();
  const handler = notFoundHandler();
  mux.handle("GET h/a/{x}", handler);
  expect(() => mux.handle("GET h/{y}/b", handler)).toThrow("conflicts");
  expect(mux.explain("GET", "http://h/c/b").outcome).toBe("not found");
  expect(mux.routes()).toEqual([
    {
      pattern: "GET h/a/{x}",
      method: "GET",
      host: "h",
      handler,
      registeredAt: expect.stringContaining(__filename),
    },
  ]);
});

test("mistakes that only JavaScript allows are refused at once", () => {
  const mux: any = new ServeMux();
  expect(() => mux.handle("/a", nothing)).toThrow(/"\/a".*bare function.*handleFunc/);
  expect(() => mux.handle("/a")).toThrow(/missing.*handleFunc/);
  expect(() => mux.handleFunc("/a")).toThrow("expected a function");
  expect(() => mux.handleFunc(/a/, nothing)).toThrow("must be a string");
  expect(() => mux.use((_req, _res, next) => next())).toThrow("fromExpress");
  expect(() => chain((() => nothing) as any)(HandlerFunc(nothing))).toThrow("bare function");
  expect(mux.routes()).toEqual([]);
});

test.each([
  ["literals", (i) => `/api/v1/r${i}`],
  ["subtrees", (i) => `/api/r${i}/`],
  ["wildcards first", (i) => `GET /api/{id}/r${i}`],
  ["hosts", (i) => `h${i}/api/`],
  ["crossed shapes", (i) => (i % 2 ? `/api/r${i}/a` : `/api/{id}/r${i}`)],
  ["crossed methods", (i) => (i % 2 ? `GET /api/r${i}/{x}` : `PUT /api/{id}/r${i}`)],
])("registering %s compares no more pairs than there are routes", (_name, patternOf) => {
  const compared = jest.spyOn(conflict, "conflicts").mockClear();
  const mux = new ServeMux();
  for (let i = 0; i < 500; i++) mux.handleFunc(patternOf(i), nothing);
  expect(compared.mock.calls.length).toBeLessThan(500);
  expect(() => mux.handleFunc(patternOf(7), nothing)).toThrow("conflicts");
  expect(compared).toHaveBeenCalled();
});
