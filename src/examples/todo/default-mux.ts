// The default mux saves a line, but any module in the process can add to it.
import * as http from "express-servemux";

export const addr = ":8080";

class TodoHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("hey\n");
  }
}

http.handle("/todo", new TodoHandler());

export default http.defaultServeMux;
if (require.main === module) http.listenAndServe(addr);
