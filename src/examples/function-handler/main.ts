// `HandlerFunc` turns a function into a Handler. A function has no `serveHTTP`
// method, so `handle` refuses it. `HandlerFunc` gives it that method, which
// simply calls the function. In Go, `HandlerFunc(greet)` is a type conversion
// and not a call: it gives `greet` a type that has the method. Here it is a
// call, with the same result.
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

// Now try: replace `http.HandlerFunc(greet)` with `greet`. The example then
// does not load, and its error names two ways to fix it. The compiler refuses
// that line too.
