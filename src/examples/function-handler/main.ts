// HandlerFunc makes a Handler of a function. A function has no serveHTTP
// method, so handle refuses it. HandlerFunc gives it one, which simply calls
// it. In Go, HandlerFunc(greet) is a type conversion and not a call: it gives
// greet a type that has the method. Here it is a function, to the same effect.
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

// Now try: write mux.handle("/", greet). The program stops at once, and names
// the two ways to mend it.
