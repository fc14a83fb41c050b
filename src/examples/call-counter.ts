import { type Handler, HandlerFunc, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = "127.0.0.1:8080";

function hello(w: ResponseWriter, r: Request): void {
  w.write("Hello World!\n");
}

// Function in, function out. The closure keeps the count between requests.
function countFunction(next: HandlerFunc): HandlerFunc {
  let calls = 0;
  return (w, r) => {
    console.log(`Handler Function called ${++calls} times`);
    return next(w, r);
  };
}

// Handler in, Handler out: this one is Middleware.
function countHandler(next: Handler): Handler {
  let calls = 0;
  return HandlerFunc((w, r) => {
    console.log(`Handler Function called ${++calls} times`);
    return next.serveHTTP(w, r);
  });
}

export function withWrappedFunction(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/hello", countFunction(hello));
  return mux;
}

export function withWrappedHandler(): Handler {
  const mux = new ServeMux();
  mux.handle("/hello", countHandler(HandlerFunc(hello)));
  return mux;
}
