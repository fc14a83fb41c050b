import { chain, HandlerFunc, ServeMux, stripPrefix } from "../../../src";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";

const mark = (text: string) => (next) =>
  HandlerFunc((w, r) => {
    w.header().add("X-Mark", text);
    return next.serveHTTP(w, r);
  });

async function get(handler, target: string) {
  const w = new ResponseRecorder();
  await handler.serveHTTP(w, newRequest("GET", target));
  return w;
}

test("the first in a chain is outermost", async () => {
  const w = await get(chain(mark("a"), chain(), mark("b"))(HandlerFunc(() => {})), "/");
  expect(w.header().values("X-Mark")).toEqual(["a", "b"]);
});

test.each([
  ["/early/", 200],
  ["/early", 307],
  ["/post", 405],
  ["/missing", 404],
])("use wraps %s, answered %i", async (target, status) => {
  const mux = new ServeMux();
  mux.handleFunc("/early/", () => {});
  mux.use(mark("a"), mark("b"));
  mux.handleFunc("POST /post", () => {});
  mux.use(mark("c"));
  const w = await get(mux, target);
  expect([w.code, w.header().values("X-Mark")]).toEqual([status, ["a", "b", "c"]]);
});

test("use builds each middleware once, so its state lasts", async () => {
  const mux = new ServeMux();
  const counted = jest.fn(mark("a"));
  mux.use(counted);
  await get(mux, "/");
  mux.use(mark("b"));
  await get(mux, "/");
  expect(counted).toHaveBeenCalledTimes(1);
});

test("middleware can change the path first, and read the pattern afterwards", async () => {
  const mux = new ServeMux();
  mux.handleFunc("/{id}", () => {});
  mux.use(
    (next) => stripPrefix("/v1", next),
    (next) =>
      HandlerFunc(async (w, r) => {
        await next.serveHTTP(w, r);
        w.write(r.pattern);
      }),
  );
  expect((await get(mux, "/v1/7")).text()).toBe("/{id}");
});

test("mux.handler looks up without serving or changing the request", () => {
  const mux = new ServeMux();
  const handler = { serveHTTP: jest.fn() };
  mux.handle("/{id}", handler);
  const r = newRequest("GET", "/7");
  expect(mux.handler(r)).toEqual({ handler, pattern: "/{id}" });
  expect([r.pattern, r.pathValue("id"), handler.serveHTTP.mock.calls]).toEqual(["", "", []]);
});

test("a redirect behind a prefix never points at another host", async () => {
  const mux = new ServeMux();
  mux.handleFunc("/{x}/", () => {});
  const w = await get(stripPrefix("/", mux), "//other.example");
  expect(w.header().get("Location")).toBe("/other.example/");
});

test("an inner mux's middleware sees the outer pattern until it has called next", async () => {
  const [outer, inner] = [new ServeMux(), new ServeMux()];
  inner.use((next) =>
    HandlerFunc(async (w, r) => {
      const before = r.pattern;
      await next.serveHTTP(w, r);
      w.write(`${before} ${r.pattern}`);
    }),
  );
  inner.handleFunc("/a/b", () => {});
  outer.handle("/a/", inner);
  const w = new ResponseRecorder();
  await outer.serveHTTP(w, newRequest("GET", "/a/b"));
  expect(w.text()).toBe("/a/ /a/b");
});
