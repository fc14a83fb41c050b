import { type Handler, HandlerFunc, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = ":3000";

function greet(w: ResponseWriter, r: Request): void {
  w.write("function as http handler!");
}

// A function has no serveHTTP method, so mux.handle("/", greet) would not compile.
export function withFunction(): Handler {
  const mux = new ServeMux();
  mux.handle("/", HandlerFunc(greet));
  return mux;
}
