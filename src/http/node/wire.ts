import { type ServerResponse, STATUS_CODES } from "node:http";
import { Socket } from "node:net";
import type { Header } from "../core/header";
import { toKeep } from "../core/internal/chunks";
import { type Fields, pairsOf } from "../core/internal/fields";
import { ignore } from "../core/internal/log";
import { TrackedPromise } from "../core/internal/promises";
import { nextTurn, setImmediate, setTimeout } from "../core/internal/real-timers";
import { statusText } from "../core/status";
import type { Wire } from "../core/writer";
import { isAscii } from "../formats/bytes";
import { hangUp } from "./connection";
import type { Fence } from "./fence";

export interface WireOwner {
  readonly socket: Socket;
  readonly signal: AbortSignal;
  /** Whether the connection has to close after this response. */
  mustClose(): boolean;
  log(message: string): void;
}

/** Carries out a Writer's decisions on Node's response. It decides only how to cut one. */
export class NodeWire implements Wire {
  readonly isHead: boolean;
  readonly canChunk: boolean;
  /** Set once other code can reach `res`. The headers then live on it. */
  isShared = false;
  /** Whether `res` has taken any of the body. Middleware may be keeping that, head and all. */
  hasSent = false;

  /** `flush` is added by the compression middleware. */
  readonly #res: ServerResponse & { flush?: () => void };
  readonly #owner: WireOwner;
  readonly #fence: Fence;
  /** Whether only the close of the connection would mark the end of the body. */
  #endsAtClose: boolean;
  #isFull = false;
  #awaitsDrain = false;
  #flushed: Promise<void> | undefined;
  #wake = ignore;

  constructor(res: ServerResponse, owner: WireOwner, fence: Fence) {
    this.#fence = fence;
    this.#res = res;
    this.#owner = owner;
    this.isHead = res.req.method === "HEAD";
    this.canChunk = res.req.httpVersionMinor > 0;
    this.#endsAtClose = !this.canChunk;
  }

  get defaultStatus(): number {
    return this.#res.statusCode;
  }

  log(message: string): void {
    this.#owner.log(message);
  }

  sendInterim(status: number, header: Header): void {
    const { socket } = this.#res;
    if (!this.canChunk || !(socket instanceof Socket)) return;
    // Node 20 has no method that sends any 1xx with any headers.
    const lines = pairsOf(header.fields).map(([name, value]) => `${name}: ${value}\r\n`);
    socket.write(`HTTP/1.1 ${status} ${reason(status)}\r\n${lines.join("")}\r\n`, "latin1");
  }

  sendHead(status: number, header: Header, isChunked: boolean): void {
    const res = this.#res;
    if (status !== 101 && this.#owner.mustClose()) header.set("Connection", "close");
    const length = (this.#fence.length = header.fields.first("Content-Length") ?? "");
    const text = reason(status);
    this.#endsAtClose = !isChunked && !length;
    this.#fence.pass(() => {
      // Node adds one of these by itself, unless it is told that the absence is meant.
      if (!length) res.removeHeader("Content-Length");
      if (this.#endsAtClose) res.removeHeader("Transfer-Encoding");
      if (!this.isShared) return void res.writeHead(status, text, byName(header.fields));
      // As in a plain route, the head goes with the first bytes, and middleware can still change it.
      res.statusCode = status;
      if (text !== STATUS_CODES[status]) res.statusMessage = text;
      // If res.end were to write the head, Node would misread this one header unless it is ASCII.
      if (!isAscii(header.fields.values("Content-Disposition").join())) res.writeHead(status);
    });
  }

  send(bytes: string | Uint8Array): void {
    // One lasting listener, because the compression middleware cannot remove one again.
    if (!this.#awaitsDrain) this.#res.on("drain", () => this.makeRoom());
    this.#awaitsDrain = true;
    // Not `!`: an override of res.write may return nothing, which pipe() too takes for room.
    this.#isFull = this.#fence.pass(() => this.#res.write(toChunk(bytes), "latin1")) === false;
    this.hasSent ||= bytes.length > 0;
  }

  flush(bytes: string): Promise<void> {
    if (bytes !== "") {
      // A client that waits for 100 Continue is asked at a flush, which must come ahead of any byte.
      if (this.#res.req.headers.expect) this.#flushHead();
      this.send(bytes);
    }
    this.#flushHead();
    this.#res.flush?.();
    return (this.#flushed ??= TrackedPromise.from(this.#waitForRoom()));
  }

  end(bytes: string, trailer?: Header, isBroken = false): void {
    if (isBroken && !trailer) {
      if (bytes !== "") this.send(bytes);
      this.#flushHead();
      return this.abort();
    }
    this.makeRoom();
    if (isBroken) this.closeAfterwards();
    this.#owner.mustClose(); // again, since the head may have left while the upload was wanted
    if (trailer) this.#fence.pass(() => this.#res.addTrailers(pairsOf(trailer.fields)));
    this.#fence.end(bytes === "" ? undefined : toChunk(bytes));
  }

  /** Breaks the response off, in a way that the client cannot take for its end. */
  abort(): void {
    this.makeRoom();
    if (!this.#res.writableEnded) setImmediate(() => this.#breakOff());
  }

  /** For a response that nobody knows to be whole, so that none may follow it. */
  closeAfterwards(): void {
    // Ahead of Node's own listener, which would start the next response on this connection.
    this.#res.prependOnceListener("finish", () => hangUp(this.#owner.socket));
  }

  /** Ends the wait of any flush. */
  makeRoom(): void {
    this.#isFull = false;
    this.#wake();
  }

  #breakOff(): void {
    const res = this.#res;
    const { socket } = this.#owner;
    if (socket.destroyed) return;
    // In a pipeline, those ahead leave first. No public event tells when this one's turn has come.
    if (!res.socket) return void setTimeout(() => this.#breakOff(), 50).unref();
    // Only a reset shows the cut of a body without a length, and compression takes the length away.
    const hasLostLength = this.isShared && !this.canChunk && !res.hasHeader("Content-Length");
    const canReset = socket.remotePort !== undefined && !("encrypted" in socket);
    if ((this.#endsAtClose || hasLostLength) && canReset && !this.isHead) socket.resetAndDestroy();
    else hangUp(socket);
  }

  #flushHead(): void {
    const { socket } = this.#owner;
    // The head must leave as Latin-1, but flushHeaders uses the socket's default encoding.
    if (!this.#res.socket) this.send("");
    socket.setDefaultEncoding("latin1");
    try {
      this.#fence.pass(() => this.#res.flushHeaders());
    } finally {
      socket.setDefaultEncoding("utf8");
    }
  }

  async #waitForRoom(): Promise<void> {
    const { signal } = this.#owner;
    // Always a turn of the event loop, so that a handler that streams cannot starve the others.
    await nextTurn();
    if (this.#isFull && !signal.aborted) {
      await new Promise<void>((resolve) => {
        this.#wake = () => resolve();
        signal.addEventListener("abort", this.#wake);
      });
      signal.removeEventListener("abort", this.#wake);
    }
    this.#flushed = undefined;
    signal.throwIfAborted();
  }
}

/** A chunk that `res` may keep. Middleware takes any string for UTF-8, so only ASCII stays one. */
function toChunk(bytes: string | Uint8Array): string | Buffer {
  if (typeof bytes !== "string") return toKeep(bytes);
  return isAscii(bytes) ? bytes : Buffer.from(bytes, "latin1");
}

/** If anything has put a header on `res`, Node 20 keeps only the last line of each name in a list. */
function byName(fields: Fields): (string | string[])[] {
  const lines = fields.lines();
  if (lines.every((text, i) => i % 2 === 1 || lines.indexOf(text) === i)) return lines;
  return [...new Map(pairsOf(fields)).keys()].flatMap((name) => [name, fields.values(name)]);
}

function reason(status: number): string {
  return statusText(status) || `status code ${status}`;
}
