import {
  defaultServeMux,
  handle,
  handleFunc,
  type Handler,
  type Request,
  type ResponseWriter,
} from "..";

export const addr = ":3000";

class HandlePage implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.header().set("Content-Type", "text/html");
    w.write("<h1>Welcome to the handle page!</h1>");
  }
}

function handleFuncPage(w: ResponseWriter, r: Request): void {
  w.header().set("Content-Type", "text/html");
  w.write("<h1>Welcome to the handlefunc page!</h1>");
}

// handle is for an object, and handleFunc for a function.
export function withDefaultMux(): Handler {
  handle("/handlepage", new HandlePage());
  handleFunc("/handlefuncpage", handleFuncPage);
  return defaultServeMux;
}
