// handle is for an object, and handleFunc for a function. Called on http and
// not on a mux, both register on the default mux, which listenAndServe uses
// when it is given no handler.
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

// Now try: change the first "text/html" to "text/plain". A browser then shows
// the tags of /handlepage as text.
