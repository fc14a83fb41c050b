// A fixed path beside a catch-all. "/blog" does not end in a slash, so it
// takes that one path. "/" does, and takes all the rest, even /blog/.
import * as http from "express-servemux";

export const addr = ":8888";

function home(w: http.ResponseWriter, r: http.Request): void {
  w.write("home handler");
}

function blog(w: http.ResponseWriter, r: http.Request): void {
  w.write("blog handler");
}

const mux = new http.ServeMux();
mux.handleFunc("/", home);
mux.handleFunc("/blog", blog);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8888/blog
//   curl localhost:8888/blog/
//   curl localhost:8888/blog/create

// Now try: change the pattern "/blog" to "/blog/". Then /blog/create goes to
// the blog handler.
