import { type Handler, type Request, type ResponseWriter, Server } from "..";

export const addr = "127.0.0.1:8080";

class HelloHandler implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write("Hello World!\n");
  }
}

export function withoutMux(): Handler {
  return new HelloHandler();
}

// A mux is only one kind of Handler. Without it, every path comes here, uncleaned.
export function serve(addr: string): Promise<void> {
  return new Server({ addr, handler: withoutMux() }).listenAndServe();
}
