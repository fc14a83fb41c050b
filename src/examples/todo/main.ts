// You can make your own mux, or use the default one. Your own mux holds only
// the routes that you give it. A pattern with no method matches every method.
import * as http from "express-servemux";

export const addr = ":8080";

class TodoHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("hey\n");
  }
}

const mux = new http.ServeMux();
mux.handle("/todo", new TodoHandler());

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8080/todo
//   curl -i -X POST localhost:8080/todo
//   curl -i localhost:8080/todo/1

// Now try: change the pattern `"/todo"` to `"GET /todo"`. The POST then gets a
// 405, Method Not Allowed.
