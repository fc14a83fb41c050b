import { Readable } from "node:stream";
import type { Header } from "./header";
import { BodyError } from "../formats/body-error";
import { parseUrlencoded } from "../formats/form";
import { boundaryOf, parseParts, PartFinder } from "../formats/multipart";
import { decodeText, parameter } from "../formats/charset";

const MAX_BUFFERED_BYTES = 10 * 2 ** 20;
const MAX_MULTIPART_BYTES = 32 * 2 ** 20;

/** A body's bytes, and the header that describes them. */
export interface BodySource {
  stream: Readable;
  header: Header;
}

/** Reads a request's body within its limits. What it buffers can be read again. */
export class Body {
  /** Set by maxBytesHandler. It replaces the default limits, and applies to the stream too. */
  limit: number | undefined;
  exceededLimit = false;
  /** The forms that have been parsed so far. */
  urlencoded: URLSearchParams | undefined;
  multipart: FormData | undefined;

  readonly #open: () => BodySource;
  #opened: BodySource | undefined;
  #stream: Readable | undefined;
  #buffered: Promise<Buffer> | undefined;

  constructor(open: () => BodySource) {
    this.#open = open;
  }

  get #source(): BodySource {
    return (this.#opened ??= this.#open());
  }

  /** Unlike Node's own request, this stream can be abandoned without losing the connection. */
  stream(): Readable {
    if (this.#stream) return this.#stream;
    const chunks = this.#buffered ? this.#replay() : this.#chunks();
    // Readers get any error. With no listener at all, it would end the process.
    return (this.#stream = Readable.from(chunks, { objectMode: false }).on(
      "error",
      () => undefined,
    ));
  }

  async bytes(limit = this.limit ?? MAX_BUFFERED_BYTES, parts?: PartFinder): Promise<Buffer> {
    if (!this.#buffered) return (this.#buffered = this.#collect(limit, parts));
    const bytes = await this.#buffered;
    this.#checkSize(bytes.length, limit);
    parts?.scan(bytes);
    return bytes;
  }

  async text(): Promise<string> {
    const charset = parameter(this.#contentType(), "charset");
    return decodeText(await this.bytes(), charset);
  }

  async json(): Promise<unknown> {
    const text = await this.text();
    try {
      return JSON.parse(text);
    } catch (cause) {
      const fault = text.trim() === "" ? "it is empty" : (cause as SyntaxError).message;
      throw new BodyError(400, `request body is not valid JSON: ${fault}`);
    }
  }

  async parseUrlencoded(maxFields: number): Promise<void> {
    const charset = parameter(this.#contentType(), "charset");
    const bytes = await this.bytes();
    this.urlencoded ??= parseUrlencoded(bytes, charset, maxFields);
  }

  async parseMultipart(maxParts: number): Promise<void> {
    if (this.multipart) return;
    const type = this.#contentType();
    const finder = new PartFinder(boundaryOf(type), maxParts);
    const bytes = await this.bytes(this.limit ?? MAX_MULTIPART_BYTES, finder);
    this.multipart ??= parseParts(finder.parts(bytes), parameter(type, "charset"));
  }

  /** The type of a body that is about to be parsed, and so must not be compressed. */
  #contentType(): string {
    const { header } = this.#source;
    const coding = header.get("Content-Encoding");
    if (coding !== "" && coding.toLowerCase() !== "identity") {
      const fault = `unsupported Content-Encoding ${JSON.stringify(coding)}`;
      throw new BodyError(415, `${fault}; send the body uncompressed`);
    }
    return header.get("Content-Type");
  }

  async *#replay(): AsyncGenerator<Buffer> {
    yield await this.bytes(this.limit ?? Infinity);
  }

  async *#chunks(): AsyncGenerator<Buffer> {
    const { stream, header } = this.#source;
    this.#checkSize(Number(header.get("Content-Length")), this.limit);
    let size = 0;
    try {
      const chunks: AsyncIterable<Buffer> = stream.iterator({ destroyOnReturn: false });
      for await (const chunk of chunks) {
        this.#checkSize((size += chunk.length), this.limit);
        yield chunk;
      }
    } catch (thrown) {
      throw stream.readableAborted ? endedEarly() : thrown;
    }
  }

  // Events rather than #chunks(), because this is the hot path of every JSON request.
  #collect(limit: number, parts: PartFinder | undefined): Promise<Buffer> {
    const stream = this.#stream ?? this.#source.stream;
    this.#stream = undefined; // the next one replays
    return new Promise((resolve, reject) => {
      this.#checkSize(Number(this.#source.header.get("Content-Length")), limit);
      const chunks: Buffer[] = [];
      let size = 0;
      const onData = (chunk: Buffer): void => {
        try {
          this.#checkSize((size += chunk.length), limit);
          parts?.scan(chunk);
          chunks.push(chunk);
        } catch (overLimit) {
          this.exceededLimit = true;
          chunks.length = 0;
          stream.off("data", onData).pause();
          reject(overLimit);
        }
      };
      const onStop = (): void => {
        if (stream.readableEnded) resolve(Buffer.concat(chunks.splice(0)));
        else reject(stream.errored instanceof BodyError ? stream.errored : endedEarly());
      };
      if (stream.readableEnded || stream.destroyed) onStop();
      else stream.on("data", onData).on("end", onStop).on("error", onStop).resume();
    });
  }

  #checkSize(size: number, limit = Infinity): void {
    if (!(size > limit)) return;
    this.exceededLimit = true;
    throw new BodyError(413, `request body is larger than the limit of ${limit} bytes`);
  }
}

function endedEarly(): BodyError {
  return new BodyError(400, "request body ended before it was complete");
}
