// The smallest server has a function, a mux and one call to listen. The
// function writes its answer to `w`. The mux sends it every request, because
// the pattern `"/"` matches every path.
import * as http from "express-servemux";

export const addr = ":3000";

function hello(w: http.ResponseWriter, r: http.Request): void {
  w.write("Hello, Gophers!");
}

const mux = new http.ServeMux();
mux.handleFunc("/", hello);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:3000/
//   curl localhost:3000/any/path
//   curl localhost:3000/hello

// Now try: change the pattern `"/"` to `"/hello"`. Then /hello still answers,
// and every other path gets a 404.
