// Patterns can name a method and hold wildcards. Fixed text is more specific
// than a wildcard. If no pattern matches the method, the answer is 405. A query
// is not part of a pattern, so the handler reads it. The compiler knows the
// wildcards. If you write `r.pathValue("di")` under `npm run dev`, this page
// shows its error.
import * as http from "express-servemux";

export const addr = ":8080";

const mux = new http.ServeMux();
mux.handleFunc("GET /books/{id}", (w, r) => {
  w.write(`book ${r.pathValue("id")}\n`);
});
mux.handleFunc("GET /books/latest", (w, r) => {
  w.write("the latest book\n");
});
mux.handleFunc("DELETE /books/{id}", (w, r) => {
  w.writeHeader(http.Status.NoContent);
});
mux.handleFunc("GET /files/{path...}", (w, r) => {
  w.write(`file ${r.pathValue("path")}\n`);
});
mux.handleFunc("GET /search", (w, r) => {
  w.write(`books about ${r.url.query().get("q") ?? ""}\n`);
});

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8080/books/42
//   curl localhost:8080/books/latest
//   curl -i -X DELETE localhost:8080/books/42
//   curl -i -X PUT localhost:8080/books/42
//   curl localhost:8080/files/a/b.txt
//   curl 'localhost:8080/search?q=gophers'

// Now try: change `"GET /books/latest"` to `"GET /{shelf}/latest"`. The example
// then does not load, and its error names the two patterns that conflict.
