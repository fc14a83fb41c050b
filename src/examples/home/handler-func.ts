// `HandlerFunc` turns a function into a Handler.
import * as http from "express-servemux";

export const addr = ":8888";

function home(w: http.ResponseWriter, r: http.Request): void {
  w.write("Home");
}

const mux = new http.ServeMux();
mux.handle("/", http.HandlerFunc(home));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
