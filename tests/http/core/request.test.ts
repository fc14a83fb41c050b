import { Readable } from "node:stream";
import { HandlerFunc, ServeMux, Status, statusText } from "../../../src";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";

test("a clone changes what it is told to, and has a Header of its own", async () => {
  const r = newRequest("POST", "/a?b", "old").withPathValue("id", "7");
  const changes = { method: "PUT", host: "b.example", remoteAddr: "192.0.2.9:1" };
  const clone = r.clone({ ...changes, url: "/x%2Fy?q=1", body: "grüß" });
  clone.header.set("X-A", "1");
  expect(clone).toMatchObject({ ...changes, requestURI: "/a?b", contentLength: 6 });
  expect([
    clone.url.path,
    await clone.formValue("q"),
    await clone.text(),
    clone.pathValue("id"),
  ]).toEqual(["/x/y", "1", "grüß", "7"]);
  expect([r.method, String(r.url), r.header.has("X-A"), await r.text()]).toEqual([
    "POST",
    "/a?b",
    false,
    "old",
  ]);
  expect(await r.clone().text()).toBe("old");
  expect(r.clone({ body: Readable.from(["a"]) })).toMatchObject({
    contentLength: -1,
    transferEncoding: ["chunked"],
  });
});

test.each([
  [{ method: "a b" }, "not an HTTP method"],
  [{ url: "home" }, "neither a path"],
  [{ url: "/%" }, "malformed escape"],
  [{ path: 7 }, "a path must be"],
  [{ body: 7 }, "a body must be"],
])("clone refuses %j", (changes: any, cause) => {
  expect(() => newRequest("GET", "/").clone(changes)).toThrow(cause);
});

test("a mux routes a clone, also through its unbound serveHTTP", async () => {
  const [api, mux, w] = [new ServeMux(), new ServeMux(), new ResponseRecorder()];
  api.handleFunc("/api/{id}", (w, r) => w.write(r.pathValue("id")));
  mux.handleFunc("/api/", api.serveHTTP);
  await mux.serveHTTP(w, newRequest("GET", "/old").clone({ url: "/api/7" }));
  expect(w.text()).toBe("7");
});

test("the result of HandlerFunc is a Handler and a function", async () => {
  const hello = HandlerFunc((w) => w.write("hello "));
  const [w, r] = [new ResponseRecorder(), newRequest("GET", "/")];
  await hello(w, r);
  await hello.serveHTTP(w, r);
  expect(w.text()).toBe("hello hello ");
});

test("Status has Go's names, for just the statuses that have a text", () => {
  expect(Status).toMatchObject({ OK: 200, Teapot: 418, RequestEntityTooLarge: 413 });
  const known = Array.from({ length: 900 }, (_, i) => i + 100).filter(statusText);
  expect(Object.values(Status)).toEqual(known);
});

test.each([
  ["/v1/100%25?q=%25", "/100%", "/100%25?q=%25"],
  ["/v1/a%3Fb%23c", "/a?b#c", "/a%3Fb%23c"],
  ["/v1/gr%C3%BC%C3%9F?", "/grüß", "/gr%C3%BC%C3%9F?"],
  ["/v1?q", "", "?q"],
])("a clone of %s with the path %j keeps its query, and is decoded once", (target, path, url) => {
  const r = newRequest("GET", target);
  const clone = r.clone({ path: r.url.path.slice(3) });
  expect([clone.url.path, String(clone.url)]).toEqual([path, url]);
});

test("a path that is unchanged keeps its spelling, and one beside url goes on top of it", () => {
  const r = newRequest("GET", "/a%2Fb");
  expect(String(r.clone({ path: r.url.path }).url)).toBe("/a%2Fb");
  expect(String(r.clone({ url: "/x?q", path: "/y" }).url)).toBe("/y?q");
});

test("an inner mux keeps a value of withPathValue, unless its pattern has that name", async () => {
  const [outer, inner] = [new ServeMux(), new ServeMux()];
  const report = (w, r) => w.write(`${r.pathValue("shop")},${r.pathValue("outer")}`);
  inner.handleFunc("/a/books", report);
  inner.handleFunc("/a/shops/{shop}", report);
  outer.handleFunc("/{outer}/", (w, r) =>
    inner.serveHTTP(w, r.withPathValue("shop", "north").clone()),
  );
  for (const [path, text] of [
    ["/a/books", "north,"],
    ["/a/shops/south", "south,"],
  ]) {
    const w = new ResponseRecorder();
    await outer.serveHTTP(w, newRequest("GET", path));
    expect(w.text()).toBe(text);
  }
});

test("unlike Go's, it also keeps one that was set under a name of the outer pattern", async () => {
  const [outer, inner, w] = [new ServeMux(), new ServeMux(), new ResponseRecorder()];
  inner.handleFunc("/", (w, r: any) => w.write(r.pathValue("shop")));
  outer.handleFunc("/{shop}", (w, r) => inner.serveHTTP(w, r.withPathValue("shop", "north")));
  await outer.serveHTTP(w, newRequest("GET", "/south"));
  expect(w.text()).toBe("north");
});
