import type { ServerResponse } from "node:http";
import { Socket } from "node:net";
import { pairsOf } from "../core/fields";
import type { Header } from "../core/header";
import { ignore } from "../core/log";
import { statusText } from "../core/status";
import type { Wire } from "../core/writer";
import { isAscii } from "../formats/bytes";
import { seal } from "./guard";

interface Owner {
  readonly signal: AbortSignal;
  readonly isShared: boolean;
  /** Whether the connection has to close after this response. */
  mustClose(): boolean;
  log(message: string): void;
}

/** Carries out a Writer's decisions on Node's response. It makes none of its own. */
export class NodeWire implements Wire {
  readonly isHead: boolean;
  readonly canChunk: boolean;

  /** `flush` is added by the compression middleware. */
  readonly #res: ServerResponse & { flush?: () => void };
  readonly #socket: Socket;
  readonly #owner: Owner;
  /** Whether only the close of the connection would mark the end of the body. */
  #endsAtClose: boolean;
  /** Undefined until the first write. */
  #hasRoom: boolean | undefined;
  #spare: Buffer | undefined;
  #flushed: Promise<void> | undefined;
  #wake = ignore;

  constructor(res: ServerResponse, owner: Owner) {
    this.#res = res;
    this.#socket = res.req.socket;
    this.#owner = owner;
    this.isHead = res.req.method === "HEAD";
    this.canChunk = res.req.httpVersionMinor > 0;
    this.#endsAtClose = !this.canChunk;
  }

  get isShared(): boolean {
    return this.#owner.isShared;
  }

  get hasHead(): boolean {
    return this.#res.headersSent;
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
    const { fields } = header;
    if (status !== 101 && this.#owner.mustClose()) header.set("Connection", "close");
    this.#endsAtClose = !isChunked && fields.first("Content-Length") === undefined;
    // With neither header, Node chunks unless it is told that the absence is meant.
    if (this.#endsAtClose) res.removeHeader("Transfer-Encoding");
    if (!this.isShared) return void res.writeHead(status, reason(status), fields.lines());
    res.writeHead(status, reason(status));
    this.#endsAtClose ||= !this.canChunk && !res.hasHeader("Content-Length"); // compression drops it
  }

  send(bytes: string | Uint8Array, isLast = false): void {
    const res = this.#res;
    // One lasting listener, because the compression middleware cannot remove one again.
    if (this.#hasRoom === undefined) res.on("drain", () => this.#makeRoom());
    // The client is not to have the whole response before middleware lets it end.
    if (isLast && this.isShared) res.cork();
    this.#hasRoom =
      typeof bytes === "string"
        ? res.write(this.#toChunk(bytes), "latin1")
        : this.#writeCopy(bytes);
  }

  flush(): Promise<void> {
    this.#flushHead();
    this.#res.flush?.();
    if (!this.#flushed) (this.#flushed = this.#waitForRoom()).catch(ignore);
    return this.#flushed;
  }

  end(bytes: string, trailer?: Header, isBroken = false): void {
    const res = this.#res;
    if (isBroken && !trailer) {
      if (bytes !== "") this.send(bytes);
      this.#flushHead();
      return this.abort();
    }
    this.#makeRoom();
    if (isBroken) this.closeAfterwards();
    if (trailer) res.addTrailers(pairsOf(trailer.fields));
    // Given even an empty chunk, express-session sends the head before it saves.
    if (bytes === "") res.end();
    else res.end(this.#toChunk(bytes), "latin1");
  }

  abort(): void {
    this.#makeRoom();
    if (this.#res.writableEnded) return;
    if (this.isShared) seal(this.#res);
    setImmediate(() => this.#breakOff());
  }

  /** For a response that nobody knows to be whole, so that none may follow it. */
  closeAfterwards(): void {
    // Ahead of Node's own listener, which would start the next response on this connection.
    this.#res.prependOnceListener("finish", () => this.#hangUp());
  }

  #breakOff(): void {
    const socket = this.#socket;
    if (socket.destroyed) return;
    // In a pipeline, those ahead leave first. No public event tells when this one's turn has come.
    if (!this.#res.socket) return void setTimeout(() => this.#breakOff(), 50).unref();
    const canReset = socket.remotePort !== undefined && !("encrypted" in socket);
    if (this.#endsAtClose && canReset && !this.isHead) socket.resetAndDestroy();
    else this.#hangUp();
  }

  /** Closes the connection once what has been written has left. */
  #hangUp(): void {
    this.#socket.end(() => this.#socket.destroy());
  }

  /** Middleware, and a host without sockets, may take any string for UTF-8. */
  #toChunk(bytes: string): string | Buffer {
    return this.isShared && !isAscii(bytes) ? Buffer.from(bytes, "latin1") : bytes;
  }

  /** Reuses the last copy once it is sent. V8 would let about 60 MiB of dead ones pile up. */
  #writeCopy(bytes: Uint8Array): boolean {
    const copy =
      this.#spare?.length === bytes.length ? this.#spare : Buffer.allocUnsafe(bytes.length);
    this.#spare = undefined;
    copy.set(bytes);
    // Middleware that has replaced res.write may be keeping what it is given.
    if (Object.hasOwn(this.#res, "write")) return this.#res.write(copy);
    return this.#res.write(copy, () => (this.#spare = copy));
  }

  #flushHead(): void {
    const res = this.#res;
    // The head must leave as Latin-1, but flushHeaders uses the socket's default encoding.
    if (!res.socket) this.send("");
    this.#socket.setDefaultEncoding("latin1");
    res.flushHeaders();
    this.#socket.setDefaultEncoding("utf8");
    if (this.isShared && res.writableCorked > 0) res.uncork();
  }

  #makeRoom(): void {
    this.#hasRoom = true;
    this.#wake();
  }

  async #waitForRoom(): Promise<void> {
    const { signal } = this.#owner;
    // Always a turn of the event loop, so that a handler that streams cannot starve the others.
    await new Promise((resolve) => setImmediate(resolve));
    if (this.#hasRoom === false && !signal.aborted) {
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

function reason(status: number): string {
  return statusText(status) || `status code ${status}`;
}
