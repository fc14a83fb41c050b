import { ServeMux } from "../../../src";

function explain(patterns: string[], method: string, url: string) {
  const mux = new ServeMux();
  for (const pattern of patterns) mux.handleFunc(pattern, () => {});
  return mux.explain(method, url);
}

test("each outcome has its own facts", () => {
  const table = ["GET /b/{id}/{__proto__...}", "/blog/"];
  expect(explain(table, "GET", "/b/a%2Fb/c/d")).toMatchObject({
    outcome: "handler",
    pattern: table[0],
  });
  expect(Object.entries(explain(table, "GET", "/b/a%2Fb/c/d").values)).toEqual([
    ["id", "a/b"],
    ["__proto__", "c/d"],
  ]);
  expect(explain(table, "GET", "/blog?x")).toMatchObject({
    outcome: "redirect",
    location: "/blog/?x",
    pattern: "/blog/",
  });
  expect(explain(table, "PUT", "/b/1/2")).toMatchObject({
    outcome: "wrong method",
    allow: ["GET", "HEAD"],
  });
  expect(explain(table, "GET", "/")).toMatchObject({ outcome: "not found", pattern: "" });
});

test.each([
  ["h/a/b", "the request names no host"],
  ["POST /a/b", "takes only POST, not GET"],
  ["/a/c", 'needs "c" as segment 2, but the path has "b"'],
  ["/a", 'ends after segment 1, but the path goes on with "b"'],
  ["/a/b/{x}", "needs a value for {x} as segment 3, but the path ends before that"],
  ["/a/b/", "needs a slash at the end"],
  ["/a/{$}", "{$} ends it at the slash"],
  ["GET /a/{x}", "takes fewer paths."],
  ["/a/b", "takes fewer methods."],
  ["/", "takes fewer paths and methods."],
])("against GET /a/b, %s loses because: %s", (pattern, reason) => {
  const [other] = explain(["GET /a/b", pattern], "GET", "/a/b").others;
  expect(other).toEqual({
    pattern,
    matches: reason.includes("fewer"),
    reason: expect.stringContaining(reason),
  });
});

test("a host wins over a longer path", () => {
  expect(explain(["h/", "/a/b"], "GET", "http://h:80/a/b").others[0].reason).toContain(
    "names the host",
  );
});

test("a request that could not be sent is an error", () => {
  expect(() => explain([], "GET", "/%zz")).toThrow("malformed escape");
  expect(() => explain([], "GET", "blog")).toThrow("neither a path");
  expect(() => explain([], "", "/")).toThrow("not an HTTP method");
});
