// HandlerFunc makes a Handler of a function. A function has no serveHTTP
// method, so mux.handle("/", greet) would not compile. HandlerFunc gives it
// one, which simply calls it.
import * as http from "express-servemux";

export const addr = ":3000";

function greet(w: http.ResponseWriter, r: http.Request): void {
  w.write("function as http handler!");
}

const mux = new http.ServeMux();
mux.handle("/", http.HandlerFunc(greet));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:3000/
