// This is shorter, because `HandlerFunc` makes the object.
import * as http from "express-servemux";

export const addr = ":8080";

function welcome(w: http.ResponseWriter, r: http.Request): void {
  w.write("Welcome!");
}

const mux = new http.ServeMux();
mux.handle("/home", http.HandlerFunc(welcome));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
