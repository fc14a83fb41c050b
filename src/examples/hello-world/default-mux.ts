// A `Server` that is given no handler uses the default mux.
import * as http from "express-servemux";

export const addr = "127.0.0.1:8080";

class HelloHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("Hello\n");
  }
}

function world(w: http.ResponseWriter, r: http.Request): void {
  w.write("World\n");
}

http.handle("/hello", new HelloHandler());
http.handleFunc("/world", world);

export default http.defaultServeMux;
if (require.main === module) new http.Server({ addr }).listenAndServe();
