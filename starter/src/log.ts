// The log. A path is shown escaped, so it cannot forge a line, and without its query's secrets.
import { ForwardingWriter, HandlerFunc, type Middleware, type Request } from "express-servemux";
import { finished } from "node:stream";
import { inspect } from "node:util";

/** Prints a line for each request, such as `GET /notes 200 0.4ms` or `GET /notes cut 9.1ms`. */
export function logRequests(print: (line: string) => void): Middleware {
  return (next) =>
    HandlerFunc(async (w, r) => {
      const start = performance.now();
      const log = (outcome: number | "cut"): void => {
        const ms = (performance.now() - start).toFixed(1);
        print(`${r.method} ${r.url.escapedPath()} ${outcome} ${ms}ms`);
      };
      const recorder = new ForwardingWriter(w);
      try {
        await next.serveHTTP(recorder, r);
        log(r.context().signal.aborted ? "cut" : recorder.status || 200);
      } catch (thrown) {
        // The server has yet to answer this throw. If the client is still there, see what it gets.
        const { res } = r.express;
        if (r.context().signal.aborted) log("cut");
        else finished(res, (fault) => log(fault ? "cut" : res.statusCode));
        throw thrown;
      }
    });
}

/** Prints an error with its stack. It may hold a client's text, so later lines are indented. */
export function logFailure(r: Request, thrown: unknown): void {
  const text = inspect(thrown).replace(/\p{Cc}/gu, (mark) => (mark === "\n" ? "\n  " : " "));
  console.error(`${r.method} ${r.url.escapedPath()}: ${text}`);
}

/** Resolves when all that was printed has left the process, or its reader has gone. */
export async function flushLog(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write("", resolve));
  }
}
