// A request's body as bytes. A reader gets every one of them, or an error that says why not.
import { Readable } from "node:stream";
import { BodyError } from "../../formats/body-error";
import type { Form } from "../../formats/form";
import type { Header } from "../header";
import { ignore } from "./log";
import { Reader, type StreamSource } from "./reader";

export interface BodySource extends StreamSource {
  /** Set if an Express parser has read the body. `stream` is then its result, as bytes again. */
  readonly parsed?: Parsed;
}

export interface Parsed {
  /** Describes the bytes, from which the parser may have taken a compression and a charset. */
  readonly header: Header;
  readonly json?: unknown;
  readonly form?: () => Promise<Form>;
  /** The bytes of content that the parser has kept. */
  readonly size: () => number;
}

export interface Forms {
  urlencoded?: Form;
  multipart?: Form;
  /** Whether a read for one of them is under way. */
  isPending?: boolean;
}

/** Chunks are joined in batches, since a list of one-byte chunks takes a hundred times their size. */
const BATCH = 1000;

/** Reads a body within its limit. What it has buffered can be read again. */
export class Body {
  /** The declared length, or -1 if there is none. */
  readonly length: number;
  /** Set by maxBytesHandler. It replaces the default limits, and applies to the stream too. */
  limit: number | undefined;
  exceededLimit = false;
  /** The forms that have been parsed from it so far. */
  readonly forms: Forms = {};

  readonly #open: () => BodySource;
  #source: BodySource | undefined;
  #reader: Reader | undefined;
  #stream: Readable | undefined;
  #buffered: Promise<Buffer> | undefined;
  #failure: Error | undefined;
  /** Set while Express code reads #stream: where to find what it makes of the bytes. */
  #afterLoan: (() => BodySource) | undefined;
  #original: Body | undefined;
  readonly #replacements: Body[] = [];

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

  /** Whether the layer has taken the bytes from `req`. */
  get isTaken(): boolean {
    return this.#source !== undefined && !this.#source.parsed;
  }

  /** Whether all of it is in memory, or on its way there. */
  get isBuffered(): boolean {
    return this.#buffered !== undefined && !this.#failure;
  }

  /** Whether it has been streamed to its end, and so cannot be read again. */
  get isSpent(): boolean {
    return !this.#buffered && Boolean(this.#stream?.readableEnded);
  }

  /** Whether the stream has given bytes to a reader that keeps none for the others. */
  get isGivenAway(): boolean {
    return !this.#buffered && !this.#afterLoan && Boolean(this.#stream?.readableDidRead);
  }

  /** What an Express parser has made of the body, if one has. It must be within the limit. */
  get parsed(): Parsed | undefined {
    const parsed = this.#currentSource()?.parsed;
    if (parsed && this.limit !== undefined) {
      this.#checkSize(this.length < 0 ? parsed.size() : this.length);
    }
    return parsed;
  }

  /** A body to take this one's place. It has the same limit, and fails if this one does. */
  replacedBy(content: string | Uint8Array | Readable): Body {
    const body = Body.of(content);
    body.limit = this.limit;
    body.#original = this;
    // A stream is usually made from this body, and pipe() would not pass a failure on to it.
    if (body.length < 0) this.#replacements.push(body);
    if (body.length < 0 && this.#failure) body.cutOff(this.#failure);
    return body;
  }

  /** Unlike Node's own request, this stream can be destroyed without losing the connection. */
  stream(): Readable {
    this.#currentSource();
    if (this.#buffered) return (this.#stream ??= this.#replay());
    this.#stream ??= streamOf(() => this.#nextChunk());
    return this.#failure ? this.#stream.destroy(this.#failure) : this.#stream;
  }

  /**
   * The loan. A parser such as express.json() wants to read the bytes itself, and keeps only what
   * it makes of them. So it is lent the stream, and once it has read from that, the body comes from
   * `result`, which rebuilds it from the parser's work. Until then, the layer can still read it.
   * A body that is buffered needs no loan: the parser gets a copy.
   */
  lend(result: () => BodySource): Readable {
    if (this.#buffered) return this.#replay();
    const stream = this.stream();
    this.#afterLoan = result;
    return stream;
  }

  /** The whole body. `inspect` sees each chunk as it arrives, and may throw to refuse it. */
  async bytes(defaultLimit: number, inspect?: (chunk: Buffer) => void): Promise<Buffer> {
    // What a parser has accepted is in memory already.
    const limit = this.#currentSource()?.parsed ? this.limit : (this.limit ?? defaultLimit);
    if (!this.#buffered) return await (this.#buffered = this.#collect(limit, inspect));
    const bytes = await this.#buffered;
    this.#checkSize(bytes.length, limit);
    inspect?.(bytes);
    return bytes;
  }

  /** Fails every read from now on, and those under way, unless all has been buffered. */
  cutOff(cause: Error): void {
    if (this.#failure) return;
    this.#failure = cause;
    this.#reader?.stop(cause);
    if (!this.#buffered) this.#stream?.destroy(cause);
    for (const body of this.#replacements) body.cutOff(cause);
  }

  /**
   * Cuts off all but a buffered read, which cannot stall, and a read by Express code.
   * Resolves when the buffered one is over.
   */
  async close(): Promise<void> {
    if (this.#buffered) return this.#buffered.then(ignore, ignore);
    if (this.#afterLoan) return;
    const fault = "the response ended before the request body was read; is an await missing?";
    this.cutOff(new Error(fault));
  }

  /** Undefined after a failure, since Node may have discarded the bytes by then. */
  #currentSource(): BodySource | undefined {
    if (this.#afterLoan && this.#stream?.readableDidRead) {
      this.#source = this.#afterLoan();
      this.#afterLoan = this.#stream = this.#reader = undefined;
    }
    return this.#failure ? this.#source : (this.#source ??= this.#open());
  }

  #sourceReader(): Reader {
    if (this.#failure) throw this.#failure;
    return (this.#reader ??= new Reader((this.#source ??= this.#open())));
  }

  async #nextChunk(): Promise<Buffer | null> {
    try {
      this.#checkSize(this.length);
      const reader = this.#sourceReader();
      const chunk = await reader.next();
      this.#checkSize(reader.size);
      return chunk;
    } catch (thrown) {
      return this.#fail(thrown);
    }
  }

  async #collect(limit?: number, inspect?: (chunk: Buffer) => void): Promise<Buffer> {
    // Through the stream if there is one, which may hold bytes, or have listeners.
    const stream = this.#stream;
    this.#afterLoan = this.#stream = undefined;
    const batches: Buffer[] = [];
    const chunks: Buffer[] = [];
    try {
      this.#checkSize(this.length, limit);
      const reader = stream ? new Reader({ stream }) : this.#sourceReader();
      for (let chunk; (chunk = await reader.next());) {
        this.#checkSize(reader.size, limit);
        inspect?.(chunk);
        if (chunks.push(chunk) === BATCH) batches.push(Buffer.concat(chunks.splice(0)));
      }
      if (reader.size !== this.#reader?.size) {
        throw new Error("the request body cannot be read whole: r.body has given some of it away");
      }
    } catch (thrown) {
      stream?.destroy(thrown as Error);
      return this.#fail(thrown);
    }
    return Buffer.concat(batches.concat(chunks));
  }

  #replay(): Readable {
    let reads = 0;
    return streamOf(async () => {
      const bytes = await this.bytes(Infinity);
      return reads++ === 0 && bytes.length > 0 ? bytes : null;
    });
  }

  #checkSize(size: number, limit = this.limit ?? Infinity): void {
    if (size <= limit) return;
    this.#noteExcess();
    throw new BodyError(413, `request body is larger than the limit of ${limit} bytes`);
  }

  #noteExcess(): void {
    this.exceededLimit = true;
    if (this.#original) this.#original.#noteExcess();
  }

  /** Throws the first failure, which is the cause of any later one. */
  #fail(thrown: unknown): never {
    if (thrown instanceof BodyError && thrown.status === 413) this.#noteExcess();
    this.cutOff(thrown as Error);
    throw this.#failure as Error;
  }
}

function streamOf(next: () => Promise<Buffer | null>): Readable {
  const stream = new Readable({
    read() {
      next()
        .then((chunk) => stream.push(chunk))
        .catch((thrown: Error) => stream.destroy(thrown));
    },
  });
  // Readers get any error. With no listener at all, it would end the process.
  return stream.on("error", ignore);
}
