// What the log says. A path is shown escaped, so that it cannot forge a line. Its query is left
// out, because that may hold a secret.
import { ForwardingWriter, HandlerFunc, type Middleware, type Request } from "express-servemux";
import { finished } from "node:stream";
import { inspect } from "node:util";
import { type Print, printError } from "./print";

/** Prints a line for each request, such as `GET /notes 200 0.4ms` or `GET /notes cut 9.1ms`. */
export function logRequests(print: Print): Middleware {
  return (next) =>
    HandlerFunc(async (w, r) => {
      const start = performance.now();
      const hasClientLeft = (): boolean => r.context().signal.aborted;

      function log(outcome: number | "cut"): void {
        const ms = (performance.now() - start).toFixed(1);
        print(`${r.method} ${r.url.escapedPath()} ${outcome} ${ms}ms`);
      }

      // It passes everything on to w, and remembers the status.
      const recorder = new ForwardingWriter(w);
      try {
        await next.serveHTTP(recorder, r);
        const status = recorder.status || 200; // a handler that writes nothing answers 200
        log(hasClientLeft() ? "cut" : status);
      } catch (thrown) {
        if (hasClientLeft()) {
          log("cut");
        } else {
          // The server has yet to answer this throw, so wait and see what the client gets.
          const { res } = r.express;
          finished(res, (fault) => log(fault ? "cut" : res.statusCode));
        }
        throw thrown;
      }
    });
}

/** Prints an error with its stack. */
export function logFailure(r: Request, thrown: unknown): void {
  printError(`${r.method} ${r.url.escapedPath()}: ${asOneEntry(inspect(thrown))}`);
}

/**
 * An error may hold a client's text, which must not look like another line of the log. So later
 * lines are indented, and every other control character becomes a space.
 */
function asOneEntry(text: string): string {
  const lines = text.split("\n").map((line) => line.replace(/\p{Control}/gu, " "));
  return lines.join("\n  ");
}
