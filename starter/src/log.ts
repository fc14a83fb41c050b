import { ForwardingWriter, HandlerFunc, type Middleware, Status } from "express-servemux";

/** Prints a line for each request, such as `GET /notes 200 0.4ms`. */
export function logRequests(print: (line: string) => void): Middleware {
  return (next) =>
    HandlerFunc(async (w, r) => {
      const start = performance.now();
      const recorder = new ForwardingWriter(w);
      let status: number = Status.InternalServerError; // which it stays if the handler throws
      try {
        await next.serveHTTP(recorder, r);
        status = recorder.status || Status.OK;
      } finally {
        const ms = (performance.now() - start).toFixed(1);
        // Escaped, so that a request cannot forge a line, and without a query's secrets.
        print(`${r.method} ${r.url.escapedPath()} ${status} ${ms}ms`);
      }
    });
}
