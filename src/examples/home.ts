import {
  defaultServeMux,
  handleFunc,
  type Handler,
  HandlerFunc,
  type Request,
  type ResponseWriter,
  ServeMux,
} from "..";

export const addr = ":8888";

class HomeHandler implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write("Home");
  }
}

function home(w: ResponseWriter, r: Request): void {
  w.write("Home");
}

// handle takes a Handler: any object with a serveHTTP method.
export function withClass(): Handler {
  const mux = new ServeMux();
  mux.handle("/", new HomeHandler());
  return mux;
}

// handleFunc takes a plain function.
export function withHandleFunc(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/", home);
  return mux;
}

// Without a mux before the dot, it registers on the default mux.
export function withDefaultMux(): Handler {
  handleFunc("/", home);
  return defaultServeMux;
}

// HandlerFunc turns a function into a Handler. That is all handleFunc does.
export function withHandlerFunc(): Handler {
  const mux = new ServeMux();
  mux.handle("/", HandlerFunc(home));
  return mux;
}
