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
