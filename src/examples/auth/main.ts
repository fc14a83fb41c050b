// Middleware can refuse a request, or pass a value on. This one checks Basic
// auth, and puts the user into the context, where the handler finds it.
import * as http from "express-servemux";
import { createHash, timingSafeEqual } from "node:crypto";

export const addr = ":8080";

const userKey = new http.ContextKey<string>("user");
const challenge = 'Basic realm="example", charset="UTF-8"';

export function requireLogin(name: string, password: string): http.Middleware {
  const expected = digest(name, password);
  return (next) =>
    http.HandlerFunc((w, r) => {
      const { username = "", password = "" } = r.basicAuth() ?? {};
      if (!timingSafeEqual(digest(username, password), expected)) {
        w.header().set("WWW-Authenticate", challenge);
        return http.error(w, "Unauthorized", http.Status.Unauthorized);
      }
      const context = r.context().withValue(userKey, username);
      return next.serveHTTP(w, r.withContext(context));
    });
}

// Digests are all one length, so any guess takes the same time.
function digest(name: string, password: string): Buffer {
  return createHash("sha256").update(`${name}:${password}`).digest();
}

function me(w: http.ResponseWriter, r: http.Request): void {
  w.write(`Hello, ${r.context().value(userKey)}!\n`);
}

const mux = new http.ServeMux();
mux.use(requireLogin("gopher", "secret"));
mux.handleFunc("GET /me", me);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl -u gopher:secret localhost:8080/me
//   curl -i localhost:8080/me

// Now try: delete the `mux.use` line. Then anyone gets in, and is greeted as
// undefined.
