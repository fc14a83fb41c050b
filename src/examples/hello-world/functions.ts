// This is the same server with two functions.
import * as http from "express-servemux";

export const addr = "127.0.0.1:8080";

function hello(w: http.ResponseWriter, r: http.Request): void {
  w.write("Hello\n");
}

function world(w: http.ResponseWriter, r: http.Request): void {
  w.write("World\n");
}

const mux = new http.ServeMux();
mux.handleFunc("/hello", hello);
mux.handleFunc("/world", world);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
