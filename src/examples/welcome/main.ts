// A handler that holds no data can be written in a shorter way. This first
// program is the long way: its class exists only to hold `serveHTTP`. The two
// programs further down use a plain function, first with `HandlerFunc` and then
// with `handleFunc`.
import * as http from "express-servemux";

export const addr = ":8080";

class WelcomeHandler implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.write("Welcome!");
  }
}

const mux = new http.ServeMux();
mux.handle("/home", new WelcomeHandler());

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8080/home
//   curl -i localhost:8080/
//   curl -i localhost:8080/home

// Now try: put `w.writeHeader(201);` before `w.write`. The last request then
// shows 201 Created.
