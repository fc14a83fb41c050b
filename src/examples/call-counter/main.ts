// A wrapper can keep state in a closure. `count` takes a function and returns
// another one, which prints how often it has been called. Watch the server’s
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
//   curl 127.0.0.1:8080/bye

// Now try: add the route `mux.handleFunc("/bye", count(hello));`. Then /bye
// answers too. Look at the terminal of the app: each route counts from 1,
// because each call of `count` makes a new closure.
