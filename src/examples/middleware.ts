import { type Handler, HandlerFunc, type Middleware, ServeMux } from "..";

export const addr = ":8888";

// Middleware takes the next Handler and returns one that does its own work first.
function signAs(letter: string): Middleware {
  return (next) =>
    HandlerFunc((w, r) => {
      w.header().add("X-Middleware", letter);
      return next.serveHTTP(w, r);
    });
}

const A = signAs("A");
const B = signAs("B");
const C = signAs("C");
const home = HandlerFunc((w) => w.write("Home"));

export function withNesting(): Handler {
  const mux = new ServeMux();
  mux.handle("/", A(B(C(home))));
  return mux;
}

// use wraps every route of the mux, in the same order.
export function withUse(): Handler {
  const mux = new ServeMux();
  mux.use(A, B, C);
  mux.handle("/", home);
  return mux;
}
