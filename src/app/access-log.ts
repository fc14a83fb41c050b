import { ForwardingWriter, HandlerFunc, type Middleware } from "express-servemux";
import { finished } from "node:stream";

/** Prints one line for each request: method, path, status, bytes and time. */
export function accessLog(print: (line: string) => void): Middleware {
  return (next) =>
    HandlerFunc((w, r) => {
      const start = performance.now();
      const counted = new ForwardingWriter(w);
      const log = (status = counted.status || 200, bytes = counted.bytesWritten): void => {
        const ms = (performance.now() - start).toFixed(1);
        const sent = r.method === "HEAD" ? 0 : bytes;
        // The escaped path holds no space or line break, so a request cannot forge a line.
        print(`${r.method} ${r.url.escapedPath() || "/"} ${status} ${sent}B ${ms}ms`);
      };
      const logFailure = (thrown: unknown): never => {
        const { res } = r.express;
        // If nothing is sent yet, the server answers this throw, so wait and see its status.
        if (res.headersSent) log();
        else finished(res, () => log(res.statusCode, 0));
        throw thrown;
      };

      // Not async, so that a handler that needs no promise does not get one from here.
      let running: void | Promise<void>;
      try {
        running = next.serveHTTP(counted, r);
      } catch (thrown) {
        return logFailure(thrown);
      }
      return running instanceof Promise ? running.then(() => log(), logFailure) : log();
    });
}
