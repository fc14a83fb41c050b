import { BodyError, ForwardingWriter, HandlerFunc, type Middleware } from "express-servemux";

/** Prints one line for each request: method, path, status, bytes and time. */
export function accessLog(print: (line: string) => void): Middleware {
  return (next) =>
    HandlerFunc((w, r) => {
      const start = performance.now();
      const counted = new CountedWriter(w);
      const log = (status = counted.status || 200, bytes = counted.bytesWritten): void => {
        const ms = (performance.now() - start).toFixed(1);
        const sent = r.method === "HEAD" ? 0 : bytes;
        // The escaped path holds no space or line break, so a request cannot forge a line.
        print(`${r.method} ${r.url.escapedPath() || "/"} ${status} ${sent}B ${ms}ms`);
      };
      const logFailure = (thrown: unknown): never => {
        if (counted.hasSent) log();
        else log(thrown instanceof BodyError ? thrown.status : 500, 0);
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

/** The server holds back a body of up to this size, and can still answer an error in its place. */
const HELD_BYTES = 2048;

class CountedWriter extends ForwardingWriter {
  #isFlushed = false;

  /** Whether the client has its status already. */
  get hasSent(): boolean {
    return this.#isFlushed || this.bytesWritten > HELD_BYTES;
  }

  override flush(): Promise<void> {
    this.#isFlushed = true;
    return super.flush();
  }
}
