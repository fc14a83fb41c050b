// A class is a Handler once it has serveHTTP. That one method is the whole
// interface, and handle registers any object that has it.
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

// Now try: give the class a field, calls = 0, and write String(++this.calls).
// Each request counts one higher, since one object serves them all.
