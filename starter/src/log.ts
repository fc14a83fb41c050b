// The log. A path is shown escaped, so it cannot forge a line, and without its query's secrets.
import { ForwardingWriter, HandlerFunc, type Middleware, type Request } from "express-servemux";
import { finished } from "node:stream";
import { inspect } from "node:util";

const MAX_BACKLOG = 4 * 2 ** 20; // with 4 MiB unread, the reader has stalled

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

/** While the reader has stalled, lines would only fill memory. Drops them, and later tells how many. */
export function limitBacklog(stream: NodeJS.WriteStream, tell: (message: string) => void): void {
  const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
  let dropped = 0;
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const hasRoom = dropped === 0 && stream.writableLength < MAX_BACKLOG;
    if (hasRoom || chunk.length === 0) return write(chunk, ...rest);
    dropped++;
    for (const done of rest) if (typeof done === "function") process.nextTick(done);
    return false;
  };
  stream.on("drain", () => {
    if (dropped > 0) process.nextTick(tell, `Dropped ${dropped} lines: the log was not being read`);
    dropped = 0;
  });
  // If the reader goes away, a write fails. With no listener, that ends the process.
  stream.on("error", () => undefined);
}

/** Resolves when all has left the process, or cannot. The second round is for "Dropped … lines". */
export async function flushLog(): Promise<void> {
  for (const stream of [process.stdout, process.stderr, process.stdout, process.stderr]) {
    await new Promise((resolve) => stream.write("", resolve));
  }
}
