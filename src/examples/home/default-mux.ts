// With `http` before the dot, it registers on the default mux.
import * as http from "express-servemux";

export const addr = ":8888";

function home(w: http.ResponseWriter, r: http.Request): void {
  w.write("Home");
}

http.handleFunc("/", home);

export default http.defaultServeMux;
if (require.main === module) http.listenAndServe(addr);
