// Unit tests for handlers, without a socket. Published as "express-servemux/httptest".
import { Readable } from "node:stream";
import { isToken } from "./formats/bytes";
import { Header } from "./core/header";
import { logToStderr } from "./core/log";
import { Body } from "./core/body";
import type { Exchange } from "./core/exchange";
import { Request } from "./core/request";
import { parseTarget } from "./formats/url";
import { type ResponseWriter, type Wire, Writer } from "./core/writer";

/**
 * A request for `target`, a path or a whole URL. As in Go, it comes from 192.0.2.1:1234 and by
 * default goes to example.com. Add headers with `r.header.set`.
 */
export function newRequest(
  method: string,
  target: string,
  body?: string | Uint8Array | Readable,
): Request {
  if (method !== "" && !isToken(method)) {
    throw new TypeError(`${JSON.stringify(method)} is not an HTTP method`);
  }
  const parsed = parseTarget(target);
  const host = parsed.host || "example.com";
  const header = new Header();
  const chunked = body instanceof Readable;
  if (body !== undefined && !chunked) header.set("Content-Length", String(Buffer.byteLength(body)));
  const stream = Readable.from(chunked ? body : [Buffer.from(body ?? "")], { objectMode: false });
  const tls = { version: "TLSv1.3", cipherSuite: "TLS_AES_128_GCM_SHA256", serverName: host };

  const exchange: Exchange = {
    method: method || "GET",
    requestURI: target,
    protoMajor: 1,
    protoMinor: 1,
    host,
    remoteAddr: "192.0.2.1:1234",
    tls: target.startsWith("https:") ? tls : undefined,
    chunked,
    header,
    trailer: new Header(),
    body: new Body(() => ({ stream, header })),
    signal: new AbortController().signal,
    get express(): never {
      throw new Error("a request from httptest has no Express objects; use supertest(server.app)");
    },
    presetHeader: new Header(),
    unrouted: false,
    log: logToStderr,
    watch: (result) => result,
  };
  return new Request(exchange, parsed.url, "");
}

/** A response as its client would get it. */
export interface RecordedResponse {
  status: number;
  header: Header;
  body: Buffer;
  trailer: Header;
}

/**
 * A ResponseWriter that keeps what it is given, under the same rules as the real one.
 *
 *     const w = new ResponseRecorder();
 *     await handler.serveHTTP(w, newRequest("GET", "/"));
 *     expect(w.text()).toBe("Home");
 */
export class ResponseRecorder implements ResponseWriter {
  readonly #wire = new MemoryWire();
  readonly #writer = new Writer(this.#wire, new Header());

  /** The handler's own header. `result()` has the one that is sent, with its type and length. */
  header(): Header {
    return this.#writer.header();
  }

  writeHeader(status: number): void {
    this.#writer.writeHeader(status);
  }

  write(chunk: string | Uint8Array): void {
    this.#writer.write(chunk);
  }

  flush(): Promise<void> {
    return this.#writer.flush();
  }

  /** The status so far. */
  get code(): number {
    return this.#writer.status || 200;
  }

  /** The body so far. */
  get body(): Buffer {
    return Buffer.concat([...this.#wire.chunks, Buffer.from(this.#writer.held, "latin1")]);
  }

  get flushed(): boolean {
    return this.#wire.flushed;
  }

  text(): string {
    return this.body.toString();
  }

  /** Ends the response, as a server does when the handler is done. */
  result(): RecordedResponse {
    this.#writer.end();
    const { header, trailer } = this.#wire;
    return { status: this.code, header, body: this.body, trailer };
  }
}

class MemoryWire implements Wire {
  readonly isHead = false;
  readonly canChunk = true;
  readonly log = logToStderr;
  readonly chunks: Buffer[] = [];
  header = new Header();
  trailer = new Header();
  flushed = false;

  sendInterim(): void {
    // Only the final response is recorded.
  }

  sendHead(_status: number, header: Header): void {
    this.header = new Header(header.fields);
  }

  send(bytes: string | Uint8Array): void {
    this.chunks.push(typeof bytes === "string" ? Buffer.from(bytes, "latin1") : Buffer.from(bytes));
  }

  flush(): Promise<void> {
    this.flushed = true;
    return new Promise((resolve) => setImmediate(resolve));
  }

  end(bytes: string, trailer = this.trailer): void {
    this.send(bytes);
    this.trailer = trailer;
  }
}
