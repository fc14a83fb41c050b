// A request's body as bytes. A reader gets every one of them, or an error that says why not.
import { Readable } from "node:stream";
import { BodyError } from "../formats/body-error";
import type { Form } from "../formats/form";
import type { Header } from "./header";
import { ignore } from "./log";

export interface BodySource {
  readonly stream: Readable;
  /** The cause, if the stream breaks off and the host knows better than the stream does. */
  readonly whyBroken?: () => Error;
  /** Set if a parser of the host has read the body. `stream` is then its result, as bytes again. */
  readonly parsed?: Parsed;
}

export interface Parsed {
  /** Describes the bytes, from which the parser may have taken a compression and a charset. */
  readonly header: Header;
  readonly json?: unknown;
  readonly form?: () => Promise<Form>;
}

const EVENTS = ["readable", "end", "error", "close"];

/** Reads a body within its limit. What it has buffered can be read again. */
export class Body {
  /** The declared length, or -1 if there is none. */
  readonly length: number;
  /** Set by maxBytesHandler. It replaces the default limits, and applies to the stream too. */
  limit: number | undefined;
  exceededLimit = false;

  #open: () => BodySource;
  #opened: BodySource | undefined;
  #stream: Readable | undefined;
  #buffered: Promise<Buffer> | undefined;
  #failure: Error | undefined;
  /** Each of these ends a read that is under way. */
  readonly #stoppers = new Set<(cause: Error) => void>();
  #original: Body | undefined;

  constructor(length: number, open: () => BodySource) {
    this.length = length;
    this.#open = open;
  }

  static of(content: string | Uint8Array | Readable): Body {
    if (typeof content === "string" || ArrayBuffer.isView(content)) {
      const bytes = Buffer.from(content);
      return new Body(bytes.length, () => ({ stream: Readable.from([bytes]) }));
    }
    if (typeof content?.read !== "function") {
      throw new TypeError("a body must be a string, a Uint8Array or a Readable");
    }
    content.on("error", ignore); // a read reports it
    return new Body(-1, () => ({ stream: content }));
  }

  get source(): BodySource {
    // After a failure the host may have discarded the bytes, and every read fails anyway.
    if (this.#failure && !this.#opened) return { stream: Readable.from([]) };
    return (this.#opened ??= this.#open());
  }

  /** Whether the layer has taken the bytes from the host. */
  get isTaken(): boolean {
    return this.#opened !== undefined && !this.#opened.parsed;
  }

  /** A body to take this one's place. It has the same limit, and fails if this one does. */
  replacedBy(content: string | Uint8Array | Readable): Body {
    const body = Body.of(content);
    body.limit = this.limit;
    body.#original = this;
    // A stream is usually made from this body, and pipe() would not pass a failure on to it.
    if (body.length < 0) this.#onFailure((cause) => body.cutOff(cause));
    return body;
  }

  /** Unlike Node's own request, this stream can be abandoned without losing the connection. */
  stream(): Readable {
    return (this.#stream ??= this.#streamOf(
      this.#buffered ? this.#replay() : this.#chunks(this.source.stream),
    ));
  }

  /** A stream for the host's parsers. If one reads it, the body comes from `parsed` afterwards. */
  lend(parsed: () => BodySource): Readable {
    return this.#streamOf(this.#lent(parsed));
  }

  /** The whole body. `inspect` sees each chunk as it arrives, and may throw to refuse it. */
  async bytes(defaultLimit: number, inspect?: (chunk: Buffer) => void): Promise<Buffer> {
    // What a parser has accepted is in memory already.
    const limit = this.limit ?? (this.source.parsed ? Infinity : defaultLimit);
    if (!this.#buffered) return (this.#buffered = this.#collect(limit, inspect));
    const bytes = await this.#buffered;
    this.checkSize(bytes.length, limit);
    inspect?.(bytes);
    return bytes;
  }

  checkSize(size: number, limit = this.limit ?? Infinity): void {
    if (size <= limit) return;
    this.#noteExcess();
    throw new BodyError(413, `request body is larger than the limit of ${limit} bytes`);
  }

  /** Fails every read from now on, and those under way, unless all has been buffered. */
  cutOff(cause: Error): void {
    if (this.#failure) return;
    this.#failure = cause;
    for (const stop of this.#stoppers) stop(cause);
  }

  /** Cuts off all but a buffered read, which cannot stall. Resolves when nothing reads any more. */
  async close(): Promise<void> {
    if (this.#buffered) return this.#buffered.then(ignore, ignore);
    if (this.length === 0) return;
    this.cutOff(
      new Error("the response ended before the request body was read; is an await missing?"),
    );
  }

  #onFailure(stop: (cause: Error) => void): void {
    if (this.#failure) stop(this.#failure);
    else this.#stoppers.add(stop);
  }

  #whyBroken(stream: Readable): BodyError {
    if (stream.errored instanceof BodyError) return stream.errored;
    const cause = stream === this.source.stream && this.source.whyBroken?.();
    const reason = cause || stream.errored;
    const fault = "request body ended before it was complete";
    return new BodyError(400, reason ? `${fault}: ${reason.message}` : fault, { cause: reason });
  }

  #noteExcess(): void {
    this.exceededLimit = true;
    if (this.#original) this.#original.#noteExcess();
  }

  #streamOf(chunks: AsyncIterable<Buffer>): Readable {
    // Readers get any error. With no listener at all, it would end the process.
    const stream = Readable.from(chunks, { objectMode: false }).on("error", ignore);
    if (!this.#buffered) this.#onFailure((cause) => stream.destroy(cause));
    return stream;
  }

  async *#replay(): AsyncGenerator<Buffer> {
    yield await this.bytes(Infinity);
  }

  async *#lent(parsed: () => BodySource): AsyncGenerator<Buffer> {
    if (this.#buffered) return void (yield* this.#replay());
    const stream = this.#stream ?? this.source.stream;
    this.#open = parsed;
    this.#stream = undefined;
    try {
      yield* this.#chunks(stream);
    } finally {
      this.#opened = undefined;
    }
  }

  async #collect(limit: number, inspect?: (chunk: Buffer) => void): Promise<Buffer> {
    const stream = this.#stream ?? this.source.stream;
    this.#stream = undefined; // the next one replays
    // One buffer that doubles, since a list of one-byte chunks takes a hundred times their size.
    let bytes: Buffer = Buffer.alloc(0);
    let size = 0;
    for await (const chunk of this.#chunks(stream, limit, inspect)) {
      const needed = size + chunk.length;
      if (size === 0) bytes = chunk;
      else {
        if (needed > bytes.length) bytes = Buffer.concat([bytes], this.#roomFor(needed, limit));
        chunk.copy(bytes, size);
      }
      size = needed;
    }
    return bytes.subarray(0, size);
  }

  #roomFor(needed: number, limit: number): number {
    return Math.min(needed * 2, this.length >= needed ? this.length : limit);
  }

  /** The one place that reads. It pulls, so that Node cannot discard a chunk behind its back. */
  async *#chunks(
    stream: Readable,
    limit?: number,
    inspect?: (chunk: Buffer) => void,
  ): AsyncGenerator<Buffer> {
    let wake = ignore;
    const listener = (): void => wake();
    const stop = (): void => {
      for (const event of EVENTS) stream.off(event, listener);
      wake();
    };
    try {
      this.checkSize(this.length, limit);
      if (this.#failure) throw this.#failure;
      for (const event of EVENTS) stream.on(event, listener);
      this.#stoppers.add(stop);
      for (let size = 0; !this.#failure;) {
        const read = stream.read() as Buffer | string | null;
        if (read !== null) {
          const chunk = toBuffer(read, stream);
          this.checkSize((size += chunk.length), limit);
          inspect?.(chunk);
          yield chunk;
        } else if (stream.readableEnded) return;
        else if (stream.destroyed) throw this.#whyBroken(stream);
        else if (!this.#failure) await new Promise<void>((resolve) => (wake = resolve));
      }
    } catch (thrown) {
      // A consumer that walks away is thrown in here too, and is no fault of the body's.
      if (!(thrown instanceof BodyError)) throw thrown;
      if (thrown.status === 413) this.#noteExcess();
      this.cutOff(thrown);
    } finally {
      stop();
    }
    throw this.#failure as Error;
  }
}

function toBuffer(chunk: Uint8Array | string, { readableEncoding }: Readable): Buffer {
  if (typeof chunk === "string") return Buffer.from(chunk, readableEncoding ?? undefined);
  return Buffer.isBuffer(chunk) ? chunk : Buffer.from(chunk);
}
