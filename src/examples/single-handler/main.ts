// A server does not need a mux. It takes one Handler, and a mux is only one
// kind of Handler. Without a mux, every path comes here, exactly as it was
// sent.
import * as http from "express-servemux";

export const addr = "127.0.0.1:8080";

class HelloHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("Hello World!\n");
  }
}

const handler = new HelloHandler();
const server = new http.Server({ addr, handler });

export default handler;
if (require.main === module) server.listenAndServe();

// Try it:
//   curl 127.0.0.1:8080/
//   curl 127.0.0.1:8080/any/path

// Now try: replace `"Hello World!\n"` with `r.url.path`. Each request then gets
// its own path back.
