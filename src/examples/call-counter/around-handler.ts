// Now `count` takes a Handler and returns one. So it is middleware, and can
// wrap a whole mux too.
import * as http from "express-servemux";

export const addr = "127.0.0.1:8080";

function count(next: http.Handler): http.Handler {
  let calls = 0;
  return http.HandlerFunc((w, r) => {
    console.log(`Handler Function called ${++calls} times`);
    return next.serveHTTP(w, r);
  });
}

function hello(w: http.ResponseWriter, r: http.Request): void {
  w.write("Hello World!\n");
}

const mux = new http.ServeMux();
mux.handle("/hello", count(http.HandlerFunc(hello)));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
