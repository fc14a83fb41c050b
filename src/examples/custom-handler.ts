import { type Handler, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = ":3000";

// A serveHTTP method is all it takes to be a Handler.
class CustomHandler implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write("custom handler!");
  }
}

export function withClass(): Handler {
  const mux = new ServeMux();
  mux.handle("/", new CustomHandler());
  return mux;
}
