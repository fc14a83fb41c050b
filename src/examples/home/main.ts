// One route for every path is registered in four ways. All four have the same
// result: a Handler in a mux, under the pattern `"/"`.
import * as http from "express-servemux";

export const addr = ":8888";

class HomeHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("Home");
  }
}

const mux = new http.ServeMux();
mux.handle("/", new HomeHandler());

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8888/
//   curl localhost:8888/blog

// Now try: change the pattern `"/"` to `"/{$}"`. Then / still answers, and
// /blog gets a 404.
