// `handleFunc` says the same in fewer words.
import * as http from "express-servemux";

export const addr = ":8080";

function todo(w: http.ResponseWriter, r: http.Request): void {
  w.write("hey\n");
}

const mux = new http.ServeMux();
mux.handleFunc("/todo", todo);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
