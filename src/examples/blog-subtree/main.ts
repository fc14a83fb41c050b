// A pattern that ends in a slash matches a whole subtree. `"/blog/"` matches
// every path below it, and the mux redirects /blog to /blog/.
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
mux.handleFunc("/blog/", blog);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8888/blog/create
//   curl -i localhost:8888/blog
//   curl localhost:8888/

// Now try: add the route `mux.handleFunc("/blog", blog);`. Then /blog is
// answered directly, with no redirect.
