import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { Body } from "../core/body";
import { whyClosed } from "./connection";
import { parsedBody } from "./parsed-body";

/** The body of Node's request, and what becomes of the part that nobody reads. */
export class Upload {
  readonly #req: IncomingMessage;
  readonly #socket: Socket;
  readonly #length: number;
  #body: Body | undefined;
  #isGivenUp = false;

  constructor(req: IncomingMessage) {
    const { "transfer-encoding": coding, "content-length": length = 0 } = req.headers;
    this.#req = req;
    this.#socket = req.socket;
    this.#length = coding === undefined ? Number(length) : -1;
  }

  get body(): Body {
    const req = this.#req;
    const whyBroken = (): Error => whyClosed(this.#socket);
    return (this.#body ??= new Body(this.#length, () =>
      req.readableDidRead ? parsedBody(req) : { stream: req, whyBroken },
    ));
  }

  /** How much may still arrive only to be discarded, as far as is known. */
  get unwantedBytes(): number {
    if (!this.#isGivenUp || this.#req.complete) return 0;
    return this.#body?.exceededLimit ? Infinity : this.#length;
  }

  /** Ends the layer's reading. Unless the app goes on to read the rest, that is discarded. */
  giveUp(isStillWanted: boolean): void {
    const req = this.#req;
    if (this.#isGivenUp || this.#length === 0 || req.readableEnded) return;
    this.#isGivenUp = true;
    const closed = this.body.close();
    if (!this.body.isTaken || isStillWanted) return; // Node discards what nobody has begun to read
    this.#relayClose();
    void closed.then(() => setImmediate(() => req.resume()));
  }

  /** When Express code has answered, Node discards the body. A later read must not get the rest. */
  closeIfUnreadAtFinish(res: ServerResponse): void {
    if (this.#length === 0) return;
    res.prependOnceListener("finish", () => {
      if (this.#req.listenerCount("readable") === 0) this.giveUp(false);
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
