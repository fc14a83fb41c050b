// A pattern matches one path, or many. `"/blog"` does not end in a slash, so it
// matches only that path. `"/"` ends in a slash, so it matches all the other
// paths, even /blog/.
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

// Now try: change the pattern `"/blog"` to `"/blog/"`. Then /blog/ and
// /blog/create go to the blog handler, and /blog is redirected.
