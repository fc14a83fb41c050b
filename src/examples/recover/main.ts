// This is logging and recovery, as Go services write them. `ForwardingWriter`
// shows the status to both. Here a throw stands for both a panic and a returned
// error. So `recovery` must find out what it caught: a fault in the server, a
// bad body, or a client that left.
import * as http from "express-servemux";

export const addr = ":8080";

export function logging(next: http.Handler): http.Handler {
  return http.HandlerFunc(async (w, r) => {
    const recorder = new http.ForwardingWriter(w);
    let outcome: string | number = "broken off";
    try {
      await next.serveHTTP(recorder, r);
      outcome = recorder.status || http.Status.OK;
    } finally {
      console.log(`${r.method} ${r.url.escapedPath()} ${outcome}`);
    }
  });
}

export function recovery(next: http.Handler): http.Handler {
  return http.HandlerFunc(async (w, r) => {
    const recorder = new http.ForwardingWriter(w);
    try {
      await next.serveHTTP(recorder, r);
    } catch (thrown) {
      // Nobody is listening, or half an answer is written: the server
      // knows how to end both.
      if (r.context().signal.aborted || recorder.status !== 0) throw thrown;
      if (thrown instanceof http.BodyError) {
        return http.error(w, thrown.message, thrown.status);
      }
      console.error(`panic: ${JSON.stringify(String(thrown))}`);
      http.error(w, "Something went wrong", http.Status.InternalServerError);
    }
  });
}

async function upload(w: http.ResponseWriter, r: http.Request): Promise<void> {
  w.write(`${(await r.bytes()).length} bytes\n`);
}

const mux = new http.ServeMux();
mux.use(logging, recovery);
mux.handle("POST /upload", http.maxBytesHandler(http.HandlerFunc(upload), 8));
mux.handleFunc("GET /panic", () => {
  throw new Error("out of gophers");
});

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl -i localhost:8080/panic
//   curl -d short localhost:8080/upload
//   curl -i -d much-too-long localhost:8080/upload

// Now try: change `mux.use(logging, recovery)` to `mux.use(logging)`. The
// server then answers /panic with its own 500, "Internal Server Error". It also
// logs the error that the handler threw, and this page shows that message.
