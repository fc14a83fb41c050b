// How this service answers in JSON, errors included.
import { BodyError, type Handler, HandlerFunc, type ResponseWriter } from "express-servemux";

export function writeJSON(w: ResponseWriter, status: number, value: unknown): void {
  w.header().set("Content-Type", "application/json");
  w.writeHeader(status);
  w.write(JSON.stringify(value) + "\n");
}

export function writeError(w: ResponseWriter, status: number, cause: string): void {
  writeJSON(w, status, { error: cause });
}

/**
 * `r.json()` throws a BodyError for a body that is malformed or too large, and this answers it.
 * Any other throw is left to the server, which logs it and answers 500.
 */
export function bodyErrorsAsJSON(next: Handler): Handler {
  return HandlerFunc(async (w, r) => {
    try {
      await next.serveHTTP(w, r);
    } catch (thrown) {
      if (!(thrown instanceof BodyError)) throw thrown;
      writeError(w, thrown.status, thrown.message);
    }
  });
}
