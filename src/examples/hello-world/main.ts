// You can mix classes and functions. The mux sees only Handlers, and sends each
// path to its own Handler. Upper and lower case are different in a path.
import * as http from "express-servemux";

export const addr = "127.0.0.1:8080";

class HelloHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("Hello\n");
  }
}

class WorldHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("World\n");
  }
}

const mux = new http.ServeMux();
mux.handle("/hello", new HelloHandler());
mux.handle("/world", new WorldHandler());

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl 127.0.0.1:8080/hello
//   curl 127.0.0.1:8080/world
//   curl -i 127.0.0.1:8080/Hello

// Now try: add the route `mux.handle("/Hello", new HelloHandler());`. The third
// request then gets a greeting too.
