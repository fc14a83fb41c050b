import { type Handler, ServeMux } from "..";

export const addr = ":8888";

export function withMux(): Handler {
  const mux = new ServeMux();
  // Both match /blog/create/1. The longer one wins, in whichever order they stand.
  mux.handleFunc("/blog/", (w) => w.write("blog handler"));
  mux.handleFunc("/blog/create/", (w) => w.write("blog create handler"));
  return mux;
}
