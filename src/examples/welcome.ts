import { type Handler, HandlerFunc, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = ":8080";

class WelcomeHandler implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write("Welcome!");
  }
}

function welcome(w: ResponseWriter, r: Request): void {
  w.write("Welcome!");
}

// The long way: a class that exists only to hold serveHTTP.
export function withClass(): Handler {
  const mux = new ServeMux();
  mux.handle("/home", new WelcomeHandler());
  return mux;
}

// Shorter: HandlerFunc supplies the object.
export function withHandlerFunc(): Handler {
  const mux = new ServeMux();
  mux.handle("/home", HandlerFunc(welcome));
  return mux;
}

// Shortest: handleFunc calls HandlerFunc for you.
export function withHandleFunc(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/home", welcome);
  return mux;
}
