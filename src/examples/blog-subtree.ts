import { type Handler, ServeMux } from "..";

export const addr = ":8888";

export function withMux(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/", (w) => w.write("home handler"));
  // A trailing slash takes the whole subtree. The mux redirects /blog to /blog/.
  mux.handleFunc("/blog/", (w) => w.write("blog handler"));
  return mux;
}
