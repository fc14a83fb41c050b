import {
  handle,
  handleFunc,
  type Handler,
  HandlerFunc,
  type Request,
  type ResponseWriter,
  ServeMux,
  Server,
} from "..";

export const addr = "127.0.0.1:8080";

class HelloHandler implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write("Hello\n");
  }
}

class WorldHandler implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write("World\n");
  }
}

const hello: HandlerFunc = (w) => w.write("Hello\n");
const world: HandlerFunc = (w) => w.write("World\n");

export function withClasses(): Handler {
  const mux = new ServeMux();
  mux.handle("/hello", new HelloHandler());
  mux.handle("/world", new WorldHandler());
  return mux;
}

export function withFunctions(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/hello", hello);
  mux.handleFunc("/world", world);
  return mux;
}

export function withOneOfEach(): Handler {
  const mux = new ServeMux();
  mux.handle("/hello", new HelloHandler());
  mux.handleFunc("/world", world);
  return mux;
}

// A Server that is given no handler uses the default mux.
export function serveDefaultMux(addr: string): Promise<void> {
  handle("/hello", new HelloHandler());
  handleFunc("/world", world);
  return new Server({ addr }).listenAndServe();
}
