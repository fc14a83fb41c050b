import fc from "fast-check";
import { readPatterns, readRequest } from "../../src/app/explainer/input";
import { buildReport } from "../../src/app/explainer/report";
import { textOf } from "../judges/go/random/parts";

test.each([
  "GET /a/{x}",
  "  GET /a/{x}\t",
  "\ufeffget /a/{x}",
  '"GET /a/{x}",',
  "'GET /a/{x}'",
  "`GET /a/{x}`;",
  "“GET /a/{x}”",
  'mux.HandleFunc("GET /a/{x}", func(w http.ResponseWriter, r *http.Request) {',
])("the pattern in %j", (typed) => {
  expect(readPatterns(`\r\n \r\n${typed}\r\n`)).toMatchObject([{ line: 3, pattern: "GET /a/{x}" }]);
});

test.each([
  ["/blog", "GET", "/blog"],
  ["blog", "GET", "/blog"],
  ["index.html", "GET", "/index.html"],
  ["  post   /blog?x=1#top ", "POST", "/blog?x=1"],
  ['"GET /blog HTTP/1.1"', "GET", "/blog"],
  ['put "/a b"', "PUT", "/a b"],
  ["https://a.example/x/../y", "GET", "https://a.example/x/../y"],
  ["head localhost:3000/x", "HEAD", "http://localhost:3000/x"],
  ["a.example/x", "GET", "http://a.example/x"],
])("the request in %j", (typed, method, url) => {
  expect(readRequest(typed)).toEqual({ method, url });
});

test("a redirect is followed, on the same host", () => {
  expect(buildReport("/\nh.example/blog/", "http://h.example/x/../blog").hops).toMatchObject([
    { status: "307 Temporary Redirect", location: "/blog/" },
    { status: "200 OK", request: "GET http://h.example/blog/", pattern: "h.example/blog/" },
  ]);
});

test("each bad pattern is explained at its line", () => {
  const { faults, hops } = buildReport("GET /\n\n/{x\n/api/", "/");
  expect(hops).toEqual([]);
  expect(faults).toEqual([
    expect.stringMatching(/^Line 3: malformed pattern "\/\{x"/),
    expect.stringMatching(
      /^Line 4: pattern "\/api\/" \(line 4\) conflicts with pattern "GET \/" \(line 1\)/,
    ),
  ]);
});

test("a bad request is explained, and a raised method is pointed out", () => {
  expect(buildReport("/", "/%zz").faults).toEqual([expect.stringContaining("malformed escape")]);
  expect(buildReport("/", " ").faults).toEqual([expect.stringContaining("Give a request")]);
  expect(buildReport("get /", "/").notes).toEqual([expect.stringContaining('read as "GET /"')]);
});

test.each([
  ["/users/:id", "/users/{id}", "/users/7"],
  ["GET /a/:x/b/:y?", "GET /a/{x}/b/{y}", "/a/1/b/2"],
  ["/users/<int:id>/[tab]", "/users/{id}/{tab}", "/users/7/posts"],
  ["/static/*", "/static/", "/static/a/b"],
  ["/static/**", "/static/", "/static/a/b"],
  ["/files/*path", "/files/{path...}", "/files/a/b"],
  ["/a/*/b", "/a/{part2}/b", "/a/1/b"],
  ["api/hello", "/api/hello", "/api/hello"],
  ["GET api/:id", "GET /api/{id}", "/api/7"],
])("%s is a 404, and %s is offered", (typed, meant, path) => {
  expect(buildReport(typed, path)).toMatchObject({
    hops: [{ outcome: "not found" }],
    notes: [expect.stringContaining(`Line 1: Did you mean "${meant}"?`)],
  });
  expect(buildReport(meant, path)).toMatchObject({ hops: [{ outcome: "handler" }], notes: [] });
});

test("nothing is offered for a real host, or a colon within a segment", () => {
  expect(buildReport("a.example/x\nlocalhost/\n/jobs:run\n/a*b", "/").notes).toEqual([]);
});

test("200 patterns are taken, and no more", () => {
  const patterns = (count: number) => Array.from({ length: count }, (_, i) => `/${i}\n`).join("\n");
  expect(buildReport(patterns(200), "/199").hops[0].pattern).toBe("/199");
  expect(buildReport(patterns(201), "/199").refusal).toContain("at most 200");
  expect(buildReport("/a".repeat(501), "/").refusal).toContain("1000 characters");
});

test("any input gets a result or a fault", () => {
  const text = textOf(
    "/",
    "//",
    "..",
    "a",
    "{x}",
    "{",
    " ",
    "\n",
    '"',
    "%",
    "%2F",
    "|",
    "é",
    "?",
    "*",
    "http://",
    ":",
    "GET ",
  );
  fc.assert(
    fc.property(text, text, (patterns, request) => {
      const { hops, faults } = buildReport(patterns, request);
      expect(hops.length > 0).not.toBe(faults.length > 0);
    }),
    { seed: 1, numRuns: 3000 },
  );
});
