import { createHash, timingSafeEqual } from "node:crypto";
import { ContextKey, error, type Handler, HandlerFunc, type Middleware, ServeMux } from "..";

export const addr = ":8080";

const userKey = new ContextKey<string>("user");

export function requireLogin(username: string, password: string): Middleware {
  const expected = digest(username, password);
  return (next) =>
    HandlerFunc((w, r) => {
      const given = r.basicAuth();
      if (!given || !timingSafeEqual(digest(given.username, given.password), expected)) {
        w.header().set("WWW-Authenticate", 'Basic realm="example", charset="UTF-8"');
        return error(w, "Unauthorized", 401);
      }
      return next.serveHTTP(w, r.withContext(r.context().withValue(userKey, given.username)));
    });
}

// Digests are all one length, so comparing them takes the same time for any guess.
function digest(username: string, password: string): Buffer {
  return createHash("sha256").update(`${username}:${password}`).digest();
}

export function withMux(): Handler {
  const mux = new ServeMux();
  mux.use(requireLogin("gopher", "secret"));
  mux.handleFunc("GET /me", (w, r) => w.write(`Hello, ${r.context().value(userKey) ?? ""}!\n`));
  return mux;
}
