// Middleware is a function from Handler to Handler. It does its own work and
// then calls the next Handler, so the outermost one runs first. Always `return`
// or `await` that call.
import * as http from "express-servemux";

export const addr = ":8888";

function signAs(letter: string): http.Middleware {
  return (next) =>
    http.HandlerFunc((w, r) => {
      w.header().add("X-Middleware", letter);
      return next.serveHTTP(w, r);
    });
}

function home(w: http.ResponseWriter, r: http.Request): void {
  w.write("Home");
}

const [a, b, c] = [signAs("A"), signAs("B"), signAs("C")];
const mux = new http.ServeMux();
mux.handle("/", a(b(c(http.HandlerFunc(home)))));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl -i localhost:8888/

// Now try: change `a(b(c(` to `c(b(a(`. The headers then come in the order C,
// B, A.
