import { type Handler, listenAndServe, ServeMux, Server } from "..";

export const addr = ":3000";

export function withMux(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/", (w) => w.write("Hello, Gophers!"));
  return mux;
}

// One call starts a server with the default settings.
export function serveInOneCall(addr: string): Promise<void> {
  return listenAndServe(addr, withMux());
}

// A Server of your own can also be given timeouts, and be shut down.
export function serveWithServer(addr: string): Promise<void> {
  const server = new Server({ addr, handler: withMux() });
  return server.listenAndServe();
}
