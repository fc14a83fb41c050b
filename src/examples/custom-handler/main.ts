// An object is a Handler if it has a `serveHTTP` method. That one method is the
// whole interface. Here a class defines it, and `handle` registers an instance
// of that class, made with `new`.
import * as http from "express-servemux";

export const addr = ":3000";

class CustomHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("custom handler!");
  }
}

const mux = new http.ServeMux();
mux.handle("/", new CustomHandler());

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:3000/
//   curl localhost:3000/again

// Now try: give the class the field `calls = 0;`, and replace
// `"custom handler!"` with `String(++this.calls)`. The requests then get 1 and
// 2, because one object serves them all.
