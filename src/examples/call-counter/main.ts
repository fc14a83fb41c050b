// A wrapper can keep state in a closure. count takes a function and returns
// another, which prints how often it has been called. Watch the server’s
// terminal.
import * as http from "express-servemux";

export const addr = "127.0.0.1:8080";

function count(next: http.HandlerFunc): http.HandlerFunc {
  let calls = 0;
  return (w, r) => {
    console.log(`Handler Function called ${++calls} times`);
    return next(w, r);
  };
}

function hello(w: http.ResponseWriter, r: http.Request): void {
  w.write("Hello World!\n");
}

const mux = new http.ServeMux();
mux.handleFunc("/hello", count(hello));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl 127.0.0.1:8080/hello

// Now try: add mux.handleFunc("/bye", count(hello)). It counts from 1 by
// itself, since each call of count makes a new closure.
