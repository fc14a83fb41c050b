// Gives an error the form {"error": "…"}, whether it was thrown or written by `http.error`.
// A few answers keep another form, such as the 503 of `timeoutHandler`. The README lists them.
import * as http from "express-servemux";
import { writeError } from "./json";
import { logFailure } from "./log";

/** A bad body, and an error from the http-errors package, say how they are to be answered. */
type Fault = Error & { status?: number; statusCode?: number; expose?: boolean; headers?: object };

/** A handler that throws may have set these for another body. CORS headers and cookies stay. */
const BODY_HEADERS = ["Content-Length", "Content-Encoding", "Content-Disposition", "Cache-Control"];

export function errorsAsJSON(next: http.Handler): http.Handler {
  return http.HandlerFunc(async (w, r) => {
    const answer = new PlainErrorsAsJSON(w);
    try {
      await next.serveHTTP(answer, r);
    } catch (thrown) {
      // Half an answer is written, or the client has left. The server knows how to end both.
      if (answer.status !== 0 || r.context().signal.aborted) throw thrown;
      const { status, statusCode, expose, message, headers = {} } = Object(thrown) as Fault;
      const own = [status, statusCode].find((code = 0) => code >= 400 && code < 600);
      // Express middleware means such a status, and an HTTP client's error does not.
      // Only the server can tell the two apart.
      if (own && expose === undefined) throw thrown;

      for (const name of BODY_HEADERS) w.header().del(name);
      if (!own || own >= 500) logFailure(r, thrown);
      if (!own) return writeError(w, 500, "Internal Server Error");
      for (const [name, value] of Object.entries(headers)) w.header().set(name, String(value));
      writeError(w, own, expose ? message : http.statusText(own));
    }
  });
}

/** The mux's 404 and 405 come from `http.error`, which writes plain text with no length. */
class PlainErrorsAsJSON extends http.ForwardingWriter {
  #isPlainError = false;

  override writeHeader(status: number): void {
    const header = this.header();
    const isPlain = header.get("Content-Type").startsWith("text/plain");
    this.#isPlainError = status >= 400 && isPlain && !header.has("Content-Length");
    if (this.#isPlainError) header.set("Content-Type", "application/json");
    super.writeHeader(status);
  }

  override write(chunk: string | Uint8Array): void {
    if (!this.#isPlainError) return super.write(chunk);
    super.write(JSON.stringify({ error: Buffer.from(chunk).toString().trim() }) + "\n");
  }
}
