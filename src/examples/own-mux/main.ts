// There is no magic: you can write `HandlerFunc` and a mux yourself. The server
// knows only `serveHTTP`, so it accepts these just like the real ones.
// `ServeMux` adds only the patterns.
import * as http from "express-servemux";

export const addr = ":8080";

type Func = (w: http.ResponseWriter, r: http.Request) => void | Promise<void>;

// The adapter: an object whose one method is the function.
function handlerFunc(f: Func): http.Handler {
  return { serveHTTP: f };
}

// The mux: a Handler that looks up another, and calls it.
class Mux implements http.Handler {
  readonly routes = new Map<string, http.Handler>();

  handle(path: string, handler: http.Handler): void {
    this.routes.set(path, handler);
  }

  handleFunc(path: string, f: Func): void {
    this.handle(path, handlerFunc(f));
  }

  serveHTTP(w: http.ResponseWriter, r: http.Request): void | Promise<void> {
    const handler = this.routes.get(r.url.path) ?? handlerFunc(http.notFound);
    return handler.serveHTTP(w, r);
  }
}

const mux = new Mux();
mux.handleFunc("/hello", (w) => w.write("Hello from my own mux!\n"));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8080/hello
//   curl -i localhost:8080/other

// Now try: replace `http.notFound` with `(w) => w.write("Lost?")`. Your mux
// then gives that answer for /other, with status 200.
