// A server can send files from a folder, or a download from memory.
// `fileServer` serves the folder `public` beside this program. `serveContent`
// sends any bytes, and it also handles ranges and conditional requests.
import * as http from "express-servemux";

export const addr = ":8080";

const alphabet = "abcdefghijklmnopqrstuvwxyz\n";
const published = new Date("2009-11-10T23:00:00Z");

function download(w: http.ResponseWriter, r: http.Request): Promise<void> {
  w.header().set("Content-Disposition", "attachment; filename=abc.txt");
  return http.serveContent(w, r, "abc.txt", published, alphabet);
}

const files = http.fileServer(`${__dirname}/public`);
const mux = new http.ServeMux();
mux.handle("GET /static/", http.stripPrefix("/static", files));
mux.handleFunc("GET /download", download);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8080/static/hello.txt
//   curl localhost:8080/download
//   curl -i -H 'Range: bytes=0-2' localhost:8080/download
//   curl -i localhost:8080/static/missing.txt

// Now try: in the call of `serveContent`, change `"abc.txt"` to `"abc.html"`.
// The third request then shows the Content-Type text/html.
