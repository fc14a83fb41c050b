import type { Readable } from "node:stream";
import { BodyError } from "../../formats/body-error";
import { ignore } from "./log";

export interface StreamSource {
  readonly stream: Readable;
  /** Why a destroyed stream is short, if its owner knows best. Undefined if it is whole after all. */
  readonly whyBroken?: () => Error | undefined;
}

const EVENTS = ["readable", "end", "error", "close"];

/**
 * Takes a stream's chunks one at a time. It pulls, so that Node cannot discard one behind its back.
 * Unlike the stream's iterator, it can stop at any moment, and leaves the stream open.
 */
export class Reader {
  /** The bytes taken so far. */
  size = 0;

  readonly #source: StreamSource;
  #failure: Error | undefined;
  #wake = ignore;
  readonly #onEvent = (): void => this.#wake();

  constructor(source: StreamSource) {
    this.#source = source;
    for (const event of EVENTS) source.stream.on(event, this.#onEvent);
  }

  /** The next chunk, or null after the last. */
  async next(): Promise<Buffer | null> {
    const { stream } = this.#source;
    while (!this.#failure) {
      const read = stream.read() as Uint8Array | string | null;
      if (read !== null) return this.#count(read);
      if (stream.readableEnded) return null;
      if (stream.destroyed) return this.#assertWhole();
      // A read can run any listener, and that may have stopped this.
      if (!this.#failure) await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    throw this.#failure;
  }

  /** Lets go of the stream. From now on `next` rejects, also if it is waiting. */
  stop(cause: Error): void {
    this.#failure = cause;
    for (const event of EVENTS) this.#source.stream.off(event, this.#onEvent);
    this.#wake();
  }

  #count(read: Uint8Array | string): Buffer {
    const encoding = this.#source.stream.readableEncoding ?? undefined;
    const chunk = Buffer.isBuffer(read) ? read : Buffer.from(read as string, encoding);
    this.size += chunk.length;
    return chunk;
  }

  #assertWhole(): null {
    const { stream, whyBroken } = this.#source;
    if (stream.errored instanceof BodyError) throw stream.errored;
    const cause = whyBroken ? whyBroken() : stream.errored;
    if (cause === undefined) return null;
    const fault = "request body ended before it was complete";
    throw new BodyError(400, cause ? `${fault}: ${cause.message}` : fault, { cause });
  }
}
