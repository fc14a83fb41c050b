import { type Handler, ServeMux } from "..";

export const addr = ":8080";

export function withMux(): Handler {
  const mux = new ServeMux();
  // The compiler knows the wildcards: r.pathValue("di") would be an error.
  mux.handleFunc("GET /books/{id}", (w, r) => w.write(`book ${r.pathValue("id")}\n`));
  // A literal is more specific than a wildcard, so this wins for /books/latest.
  mux.handleFunc("GET /books/latest", (w) => w.write("the latest book\n"));
  // Any other method gets a 405, with "Allow: DELETE, GET, HEAD".
  mux.handleFunc("DELETE /books/{id}", (w) => w.writeHeader(204));
  // {path...} takes the rest of the path, slashes included.
  mux.handleFunc("GET /files/{path...}", (w, r) => w.write(`file ${r.pathValue("path")}\n`));
  return mux;
}
