// Tests for handlers. Published as "express-servemux/httptest".
import type { Readable } from "node:stream";
import type { Handler } from "./core/handler";
import { Header } from "./core/header";
import { assertMethod } from "./core/internal/arguments";
import { Body } from "./core/internal/body";
import { type Exchange, UNMATCHED } from "./core/internal/exchange";
import { describeThrown, ignore, logToStderr } from "./core/internal/log";
import { NO_END } from "./core/internal/mistakes";
import { asPromise, isPromise, PromiseTracker, TrackedPromise } from "./core/internal/promises";
import { nextTurn } from "./core/internal/real-timers";
import { Request } from "./core/request";
import { type ResponseWriter, type Wire, Writer } from "./core/writer";
import { parseTarget } from "./formats/url";
import { Server } from "./server/server";

/** Serves `handler` on a free loopback port. `close` waits for the requests that are running. */
export async function newServer(
  handler: Handler,
): Promise<{ url: string; close: () => Promise<void> }> {
  const server = new Server({ addr: "127.0.0.1:0", handler });
  const { port } = await server.listen();
  return { url: `http://127.0.0.1:${port}`, close: () => server.shutdown() };
}

/**
 * A request for `target`, a path or a whole URL. As in Go, it comes from 192.0.2.1:1234 and by
 * default goes to example.com. Add headers with `r.header.set`.
 */
export function newRequest(
  method: string,
  target: string,
  body?: string | Uint8Array | Readable,
): Request {
  if (method !== "") assertMethod(method);
  const { url, host: named } = parseTarget(target);
  const host = named || "example.com";
  const content = Body.of(body ?? "");
  const header = new Header();
  if (body !== undefined && content.length >= 0) {
    header.set("Content-Length", String(content.length));
  }
  const tls = { version: "TLSv1.3", cipherSuite: "TLS_AES_128_GCM_SHA256", serverName: host };

  const exchange: Exchange = {
    requestURI: target,
    version: [1, 1],
    remoteAddr: "192.0.2.1:1234",
    tls: target.startsWith("https:") ? tls : undefined,
    header,
    trailer: new Header(),
    body: content,
    signal: new AbortController().signal,
    defaultStatus: 200,
    express(): never {
      throw new Error("a request from httptest has no Express objects; use supertest(server.app)");
    },
    abandon: () => 0,
    answerTimeout: (answer) => void answer(),
    noteMatch: ignore,
    afterHandler: (_w, result) => (isPromise(result) ? asPromise(result) : undefined),
    track: (promise) => TrackedPromise.from(promise, tracker),
    logFailure: (what, thrown) => logToStderr(`${what}: ${describeThrown(thrown)}`),
    log: logToStderr,
  };
  const tracker = new PromiseTracker(exchange);
  tracker.report(); // with no server to say when the handler is done, each failure is reported at once
  const state = { method: method || "GET", host, url, prefix: "", matched: UNMATCHED };
  return new Request(exchange, state);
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

  /** @internal No part of a ResponseWriter, but a habit from Node. */
  end(): void {
    this.#writer.complain(NO_END);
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
  readonly isShared = false;
  readonly defaultStatus = 200;
  readonly log = logToStderr;
  /** Only the final response is recorded. */
  readonly sendInterim = ignore;
  readonly chunks: Buffer[] = [];
  header = new Header();
  trailer = new Header();
  flushed = false;

  sendHead(_status: number, header: Header, isChunked: boolean): void {
    this.header = new Header(header.fields);
    if (isChunked && !header.has("Transfer-Encoding")) header.set("Transfer-Encoding", "chunked");
  }

  send(bytes: string | Uint8Array): void {
    this.chunks.push(typeof bytes === "string" ? Buffer.from(bytes, "latin1") : Buffer.from(bytes));
  }

  flush(bytes: string): Promise<void> {
    this.send(bytes);
    this.flushed = true;
    return nextTurn();
  }

  end(bytes: string, trailer = this.trailer): void {
    this.send(bytes);
    this.trailer = trailer;
  }
}
