// `handle` is for an object, and `handleFunc` is for a function. Here they are
// called on `http` and not on a mux, so they register on the default mux.
// `listenAndServe` uses that mux when it is given no handler.
import * as http from "express-servemux";

export const addr = ":3000";

class HandlePage implements http.Handler {
  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    w.header().set("Content-Type", "text/html");
    w.write("<h1>Welcome to the handle page!</h1>");
  }
}

function handleFuncPage(w: http.ResponseWriter, r: http.Request): void {
  w.header().set("Content-Type", "text/html");
  w.write("<h1>Welcome to the handlefunc page!</h1>");
}

http.handle("/handlepage", new HandlePage());
http.handleFunc("/handlefuncpage", handleFuncPage);

export default http.defaultServeMux;
if (require.main === module) http.listenAndServe(addr);

// Try it:
//   curl localhost:3000/handlepage
//   curl localhost:3000/handlefuncpage
//   curl -i localhost:3000/handlepage

// Now try: change the first `"text/html"` to `"text/plain"`. The last request
// shows the new Content-Type. Open /handlepage in your browser, and you see its
// tags as text.
