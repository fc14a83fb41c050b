import { BodyError, HandlerFunc, type Middleware, type ResponseWriter } from "..";

/** Prints one line for each request: method, path, status, bytes and time. */
export function accessLog(print: (line: string) => void): Middleware {
  return (next) =>
    HandlerFunc(async (w, r) => {
      const start = performance.now();
      let status: number | undefined;
      let bytes = 0;
      let isFlushed = false;
      const counting: ResponseWriter = {
        header: () => w.header(),
        writeHeader(code) {
          w.writeHeader(code);
          if (code >= 200) status ??= code;
        },
        write(chunk) {
          w.write(chunk);
          status ??= 200;
          if (r.method !== "HEAD") bytes += Buffer.byteLength(chunk);
        },
        flush() {
          isFlushed = true;
          return w.flush();
        },
      };
      const noteFailure = (thrown: unknown): void => {
        if (isFlushed) return; // the client already has its status
        status = thrown instanceof BodyError ? thrown.status : 500;
        bytes = 0;
      };

      try {
        await next.serveHTTP(counting, r);
      } catch (thrown) {
        noteFailure(thrown);
        throw thrown;
      } finally {
        const ms = (performance.now() - start).toFixed(1);
        // The escaped path holds no space or line break, so a request cannot forge a line.
        print(`${r.method} ${r.url.escapedPath() || "/"} ${status ?? 200} ${bytes}B ${ms}ms`);
      }
    });
}
