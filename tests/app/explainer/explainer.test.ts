import fc from "fast-check";
import { asBareLine } from "../../../src/app/explainer/text/bare-lines";
import { readRequest } from "../../../src/app/explainer/text/request";
import { textOf } from "../../judges/go/random/parts";
import { buildReport } from "../../support/explainer";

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
  expect(buildReport(`\r\n \r\n${typed}\r\n`, "/").table).toMatchObject([
    { line: 3, pattern: "GET /a/{x}" },
  ]);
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

test.each([
  ["GET /a # a comment", "GET", "/a"],
  ["curl localhost:8080/books/42", "GET", "http://localhost:8080/books/42"],
  ["$ curl -X PUT \\  https://a.example/x?y -d z", "PUT", "http://a.example/x?y"],
  ["//   curl -I -H 'Host: b.example' 127.0.0.1", "HEAD", "http://b.example/"],
  ["curl.exe --json 1 localhost/a", "POST", "http://localhost/a"],
])("the request in the pasted line %j", (typed, method, url) => {
  expect(readRequest(typed)).toEqual({ method, url });
});

test.each([
  ...["POST", "post", "POST/users", "POST: /users", "GET,POST /a", "/users POST", "POST - /a"],
  ...['"GET /a HTTP/1.1" 200', "GET /a HTTP/1.1 Host: b", "wget localhost/a"],
  ...["curl", "curl /a"],
])("the request %j is refused", (typed) => {
  expect(buildReport("/", typed)).toMatchObject({
    hops: [],
    faults: [expect.stringContaining("cannot read the request: ")],
  });
});

test("a lesson's prefix is dropped from a curl line, unless the table has such paths", () => {
  const line = "curl -i http://localhost:3000/examples/todo/todo";
  expect(buildReport("/\n/todo", line)).toMatchObject({
    hops: [{ pattern: "/todo" }],
    notes: [expect.stringContaining('"/examples/todo" was dropped')],
  });
  expect(buildReport("/todo\n/examples/", line).hops[0].pattern).toBe("/examples/");
  expect(buildReport("/\n/todo", "/examples/todo/todo").hops[0].pattern).toBe("/");
});

test.each([
  ["GET /users   # list users", ["GET /users"]],
  ['# a\n// b (c)\n/* d */\n/a // e\n"/b" // f\n/c /* g */', ["/a", "/b", "/c"]],
  ["/*\n/a\nGET /b/*\n/c/*/d\n*/", ["/*", "/a", "GET /b/*", "/c/*/d", "*/"]],
  ['/a#b\n"GET /c # d"\n/e(f)=g;\n/it\'s', ["/a#b", "GET /c # d", "/e(f)=g;", "/it's"]],
])("the table %j, which can be put into the form again", (typed, patterns) => {
  for (const text of [typed, patterns.map(asBareLine).join("\n")]) {
    const { table, faults } = buildReport(text, "/");
    expect([table.map(({ pattern }) => pattern), faults]).toEqual([patterns, []]);
  }
});

test.each(["//a", "GET //a", '"/a", "/b"', "users"])("the line %j is named", (typed) => {
  expect(buildReport(`/\n${typed}`, "/").faults).toEqual([expect.stringMatching(/^Line 2: /)]);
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
  ["GET/users", "GET /users", "/users"],
  ["GET:/users/:id", "GET /users/{id}", "/users/7"],
  ["GET api/:id", "GET /api/{id}", "/api/7"],
  ["/files/:path*", "/files/{path...}", "/files/a/b"],
  ["/files/:path(.*)", "/files/{path...}", "/files/a/b"],
  ["/files/<path:name>", "/files/{name...}", "/files/a/b"],
  ["/files/[...slug]", "/files/{slug...}", "/files/a/b"],
  ["/users/:id/posts/:id", "/users/{id}/posts/{id4}", "/users/1/posts/2"],
  ["/{id}/:id/:1st", "/{id}/{id2}/{_1st}", "/1/2/3"],
  ["/users/:id?", "/users", "/users"],
  ["/:page?", "/{$}", "/"],
  ["localhost:8080/a", "/a", "localhost:8080/a"],
  ["GET a.example:80/:x", "GET a.example/{x}", "a.example:80/1"],
])("%s is a 404, and %s is offered", (typed, meant, path) => {
  expect(buildReport(typed, path)).toMatchObject({
    hops: [{ outcome: "not found" }],
    notes: [expect.stringContaining(`Line 1: Did you mean "${meant}"?`)],
  });
  expect(buildReport(meant, path)).toMatchObject({ hops: [{ outcome: "handler" }], notes: [] });
});

test.each([
  ["/flights/:from-:to", "Go has no wildcard for a part of a segment"],
  ["/:id/*.js", "Go has no wildcard for a part of a segment"],
  ["/a/**/b", "Go has no wildcard for several segments"],
  ["/a/:rest*/b", "Go has no wildcard for several segments"],
  ["/a/:name(a.*)", "Go has no regular expression"],
  ["*.example/a", "Go has no wildcard for a host"],
  ["! GET /a", 'the host, and here that is "GET "'],
  ["GET|POST /a", "A pattern has one method"],
  ["GET /a -> list", "counts as a part of the path"],
])("nothing is offered for %s, and the note says why", (typed, reason) => {
  const { notes } = buildReport(typed, "/");
  expect(notes).toEqual([expect.stringContaining(reason)]);
  expect(notes[0]).not.toContain("Did you mean");
});

test("whatever is offered is valid, and takes the request that was meant", () => {
  const one = fc.constantFrom(":a", ":a?", ":1", ":$", ":é", "<a>", "[a]", ":a(\\d+)", "*", "1");
  const last = fc.constantFrom(":a*", ":a+", "*a", "*", "**", "<path:a>", "[[...a]]", ":b");
  fc.assert(
    fc.property(fc.array(one, { maxLength: 4 }), last, (middle, end) => {
      const path = `${"/1".repeat(middle.length)}/2${end === ":b" ? "" : "/3"}`;
      const [note] = buildReport(["", ...middle, end].join("/"), path).notes;
      const { hops, notes } = buildReport(/Did you mean "(.*?)"\?/.exec(note)![1], path);
      expect([hops[0].outcome, notes]).toEqual(["handler", []]);
    }),
    { seed: 1, numRuns: 500 },
  );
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
