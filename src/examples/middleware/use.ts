// `use` wraps every route of the mux, in the same order.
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
mux.use(a, b, c);
mux.handleFunc("/", home);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
