// The longer subtree wins. Both patterns match /blog/create/1, and the more
// specific one gets the request. Their order does not matter.
import * as http from "express-servemux";

export const addr = ":8888";

function blog(w: http.ResponseWriter, r: http.Request): void {
  w.write("blog handler");
}

function create(w: http.ResponseWriter, r: http.Request): void {
  w.write("blog create handler");
}

const mux = new http.ServeMux();
mux.handleFunc("/blog/", blog);
mux.handleFunc("/blog/create/", create);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8888/blog/create/1
//   curl localhost:8888/blog/1
//   curl -i localhost:8888/

// Now try: swap the two `handleFunc` lines. No answer changes.
