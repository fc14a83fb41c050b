import { type Handler, ServeMux } from "..";

export const addr = ":8888";

export function withMux(): Handler {
  const mux = new ServeMux();
  // "/" ends in a slash, so it takes every path that nothing else does.
  mux.handleFunc("/", (w) => w.write("home handler"));
  // "/blog" does not, so it takes that one path: not /blog/, and not /blog/create.
  mux.handleFunc("/blog", (w) => w.write("blog handler"));
  return mux;
}
