import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import { Body, type BodySource } from "../core/internal/body";
import { whyClosed } from "./connection";

/** The body of Node's request, and what becomes of the part that nobody reads. */
export class Upload<Req extends IncomingMessage> {
  readonly #req: Req;
  readonly #socket: Socket;
  readonly #length: number;
  readonly #parsed: (req: Req) => BodySource;
  #body: Body | undefined;
  #isGivenUp = false;

  /** `parsed` finds the body if other code has read `req` first. */
  constructor(req: Req, parsed: (req: Req) => BodySource) {
    const { "transfer-encoding": coding, "content-length": length = 0 } = req.headers;
    this.#req = req;
    this.#socket = req.socket;
    this.#length = coding === undefined ? Number(length) : -1;
    this.#parsed = parsed;
  }

  get body(): Body {
    return (this.#body ??= new Body(this.#length, () => {
      const req = this.#req;
      if (req.readableDidRead) return this.#parsed(req);
      // Node destroys a request whose client has left, but what had arrived can still be read.
      return { stream: req, whyBroken: () => (req.complete ? undefined : whyClosed(this.#socket)) };
    }));
  }

  /** How much may still arrive only to be discarded, as far as is known. */
  get unwantedBytes(): number {
    if (!this.#isGivenUp || this.#req.complete || this.body.isBuffered) return 0;
    return this.body.exceededLimit ? Infinity : this.#length;
  }

  /** Ends the layer's reading. Unless the app goes on to read the rest, that is discarded. */
  giveUp(isStillWanted = false): void {
    if (this.#isGivenUp || this.#length === 0 || this.#req.readableEnded) return;
    const closed = this.body.close();
    if (isStillWanted) return;
    this.#isGivenUp = true;
    this.#relayClose();
    // Node discards only what nobody has begun to read.
    if (this.body.isTaken) void closed.then(() => this.#req.resume());
  }

  /** When other code has answered, Node discards the body. A later read must not get the rest. */
  giveUpIfUnreadAtFinish(res: ServerResponse): void {
    if (this.#length === 0) return;
    res.prependOnceListener("finish", () => {
      if (this.#req.listenerCount("readable") === 0) this.giveUp();
      else this.#relayClose();
    });
  }

  /** Once its response is sent, Node does not tell a request that the connection has closed. */
  #relayClose(): void {
    if (this.#req.complete) return;
    const onClose = (): void => void this.#req.destroy();
    this.#socket.once("close", onClose);
    this.#req.once("close", () => this.#socket.off("close", onClose));
  }
}

/** Calls back once, as soon as anything shows that it will read `stream`, or discard it. */
export function onFirstRead(stream: Readable, callback: () => void): void {
  const onRead = (): void => {
    stream.off("newListener", onListener).off("resume", onRead);
    callback();
  };
  const onListener = (event: unknown): void => {
    if (event === "data" || event === "readable") onRead();
  };
  stream.on("resume", onRead).on("newListener", onListener);
}
