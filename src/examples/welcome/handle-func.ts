// This is the shortest, because `handleFunc` calls `HandlerFunc` for you.
import * as http from "express-servemux";

export const addr = ":8080";

function welcome(w: http.ResponseWriter, r: http.Request): void {
  w.write("Welcome!");
}

const mux = new http.ServeMux();
mux.handleFunc("/home", welcome);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);
