// `listenAndServe` is short for this. A `Server` of your own can also be given
// timeouts, and be shut down.
import * as http from "express-servemux";

export const addr = ":3000";

function hello(w: http.ResponseWriter, r: http.Request): void {
  w.write("Hello, Gophers!");
}

const mux = new http.ServeMux();
mux.handleFunc("/", hello);

const server = new http.Server({ addr, handler: mux });

export default mux;
if (require.main === module) server.listenAndServe();
