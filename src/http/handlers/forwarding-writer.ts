import type { Header } from "../core/header";
import type { ResponseWriter } from "../core/writer";

/**
 * Passes every call on to `w`, and counts. Like a writer embedded in a Go struct, it is there to
 * be extended: override a method, and call `super` from it.
 */
export class ForwardingWriter implements ResponseWriter {
  /** 0 until a final status is set. A write or a flush sets the default one. */
  status = 0;
  bytesWritten = 0;
  readonly #w: ResponseWriter;

  constructor(w: ResponseWriter) {
    this.#w = w;
  }

  header(): Header {
    return this.#w.header();
  }

  writeHeader(status: number): void {
    this.#w.writeHeader(status);
    if (status >= 200 || status === 101) this.status ||= status;
  }

  write(chunk: string | Uint8Array): void {
    this.#w.write(chunk);
    this.status ||= this.#impliedStatus();
    this.bytesWritten += Buffer.byteLength(chunk);
  }

  flush(): Promise<void> {
    const flushed = this.#w.flush();
    this.status ||= this.#impliedStatus();
    return flushed;
  }

  /** @internal No part of a ResponseWriter. The server's own writer says so, in its log. */
  end(): void {
    (this.#w as { end?: () => void }).end?.();
  }

  /** 200, unless the writer beneath knows of one that was set some other way. */
  #impliedStatus(): number {
    const { status } = this.#w as { status?: unknown };
    return typeof status === "number" && status > 0 ? status : 200;
  }
}
