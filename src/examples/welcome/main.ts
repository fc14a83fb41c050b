// A class becomes a function in two steps: HandlerFunc, and then handleFunc.
// This first program is the long way. Its class exists only to hold serveHTTP.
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
