// The class holds no data, so a function is enough.
import * as http from "express-servemux";

export const addr = ":8080";

function todo(w: http.ResponseWriter, r: http.Request): void {
  w.write("hey\n");
}

const mux = new http.ServeMux();
mux.handle("/todo", http.HandlerFunc(todo));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
