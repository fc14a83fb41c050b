import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { pairsOf, ResponseFields } from "../core/fields";
import type { Header } from "../core/header";
import { statusText } from "../core/status";
import type { Wire } from "../core/writer";

/** Sends a Writer's output through Node's response, and notices when the client leaves. */
export class NodeWire implements Wire {
  readonly isHead: boolean;
  readonly canChunk: boolean;
  /** Undefined until a signal is asked for. */
  clientGone: AbortController | undefined;

  readonly #res: ServerResponse & { flush?: () => void };
  readonly #socket: Socket;
  readonly #logger: Pick<Wire, "log">;
  /** Set if Express code had sent a head of its own, and so has the response to itself. */
  #isTakenOver = false;
  #isEnded = false;
  #isFull: boolean | undefined;
  #spare: Buffer | undefined;
  #flushed: Promise<void> | undefined;
  #wake: (() => void) | undefined;

  constructor(res: ServerResponse, logger: Pick<Wire, "log">) {
    this.#res = res;
    this.#socket = res.req.socket;
    this.#logger = logger;
    this.isHead = res.req.method === "HEAD";
    this.canChunk = res.req.httpVersionMinor > 0;
  }

  get signal(): AbortSignal {
    if (this.clientGone) return this.clientGone.signal;
    const controller = (this.clientGone = new AbortController());
    const onClose = (): void => {
      if (this.#isEnded || this.#res.writableEnded) return;
      controller.abort(new DOMException("the client has gone", "AbortError"));
      this.#wake?.();
    };
    // A pipelined response that is waiting its turn is not told when the socket closes.
    const closing = this.#res.socket ? this.#res : this.#socket;
    if (this.#socket.destroyed) onClose();
    else if (!this.#res.writableEnded) {
      closing.once("close", onClose);
      this.#res.once("finish", () => closing.off("close", onClose));
    }
    return controller.signal;
  }

  log(message: string): void {
    this.#logger.log(message);
  }

  sendInterim(status: number, header: Header): void {
    if (this.#res.headersSent || !this.canChunk) return;
    // Node 20 has no method that sends any 1xx with any headers.
    const lines = pairsOf(header.fields).map(([name, value]) => `${name}: ${value}\r\n`);
    const head = `HTTP/1.1 ${status} ${reason(status)}\r\n${lines.join("")}\r\n`;
    this.#res.socket?.write(head, "latin1");
  }

  sendHead(status: number, header: Header): void {
    const res = this.#res;
    this.#isTakenOver = res.headersSent;
    if (this.#isTakenOver) return;
    // Node would let a handler's Connection header keep open a connection that has to close.
    if (!res.shouldKeepAlive && status !== 101) header.set("Connection", "close");
    // With neither header, Node chunks unless it is told that the absence is meant.
    if (!header.has("Content-Length") && !header.has("Transfer-Encoding")) {
      res.removeHeader("Transfer-Encoding");
    }
    if (header.fields instanceof ResponseFields) res.writeHead(status, reason(status));
    else res.writeHead(status, reason(status), header.fields.lines());
  }

  send(bytes: string | Uint8Array): void {
    if (this.#isTakenOver || this.#res.writableEnded) return;
    if (this.#isFull === undefined) {
      // One lasting listener, because the compression middleware cannot remove one again.
      this.#res.on("drain", () => {
        this.#isFull = false;
        this.#wake?.();
      });
    }
    const hasRoom =
      typeof bytes === "string" ? this.#res.write(bytes, "latin1") : this.#writeCopy(bytes);
    this.#isFull = !hasRoom;
  }

  /** Reuses the last copy once it is sent. V8 would let about 60 MiB of dead ones pile up. */
  #writeCopy(bytes: Uint8Array): boolean {
    const copy =
      this.#spare?.length === bytes.length ? this.#spare : Buffer.allocUnsafe(bytes.length);
    this.#spare = undefined;
    copy.set(bytes);
    return this.#res.write(copy, () => {
      // Middleware that has replaced res.write may be keeping what it was given.
      if (!Object.hasOwn(this.#res, "write")) this.#spare = copy;
    });
  }

  flush(): Promise<void> {
    // The head must leave as Latin-1, but flushHeaders uses the socket's default encoding.
    if (!this.#res.socket) this.send("");
    this.#socket.setDefaultEncoding("latin1");
    this.#res.flushHeaders();
    this.#socket.setDefaultEncoding("utf8");
    this.#res.flush?.(); // added by the compression middleware
    if (!this.#flushed) {
      this.#flushed = this.#waitForRoom();
      this.#flushed.catch(() => undefined);
    }
    return this.#flushed;
  }

  async #waitForRoom(): Promise<void> {
    const { signal } = this;
    // Always a turn of the event loop, so that a handler that streams cannot starve the others.
    await new Promise((resolve) => setImmediate(resolve));
    while (this.#isFull && !signal.aborted && !this.#isEnded) {
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    this.#flushed = undefined;
    signal.throwIfAborted();
  }

  end(bytes: string, trailer: Header | undefined, isBroken: boolean): void {
    const res = this.#res;
    this.#isEnded = true;
    this.#wake?.();
    if (this.#isTakenOver) {
      this.endTakenOver();
    } else if (isBroken && !trailer && res.chunkedEncoding) {
      this.abort(); // compression has removed the length that would have shown the fault
    } else if (!res.writableEnded) {
      if (isBroken) this.#closeAfterwards();
      if (trailer) res.addTrailers(pairsOf(trailer.fields));
      res.end(bytes, "latin1");
    }
  }

  /** Ends a response that Express code began. Nobody knows if it is whole, so none may follow. */
  endTakenOver(): void {
    if (this.#res.writableEnded) return;
    this.#closeAfterwards();
    this.#res.end();
  }

  #closeAfterwards(): void {
    // Ahead of Node's own listener, which would start the next response on this connection.
    this.#res.prependOnceListener("finish", () => this.#socket.destroySoon());
  }

  /** Breaks off a response that has begun, in a way that the client cannot take for its end. */
  abort(): void {
    const socket = this.#socket;
    const res = this.#res;
    const cut = (): void => {
      const endsAtClose = !res.chunkedEncoding && !("encrypted" in socket);
      if (endsAtClose && socket.remotePort !== undefined) socket.resetAndDestroy();
      else socket.destroy();
    };
    // What was written leaves first, and so do the responses ahead of this one in a pipeline.
    if (res.socket) setImmediate(cut);
    else res.once("socket", () => setImmediate(cut));
  }
}

function reason(status: number): string {
  return statusText(status) || `status code ${status}`;
}
