// Whoever has the response ends it. This is the one place that knows who that is.
import type { ServerResponse } from "node:http";
import { sizeOf } from "../core/internal/arguments";
import type { Cancellable } from "../core/internal/exchange";
import type { Header } from "../core/header";
import { NO_END } from "../core/internal/mistakes";
import { type ResponseWriter, Writer } from "../core/writer";
import { onDisconnect } from "../node/connection";
import { Fence } from "../node/fence";
import { NodeWire, type WireOwner } from "../node/wire";
import { watchEnd, isEndWrapped, LATE_CALL, type Observer, seal } from "./watch-end";

export type Holder =
  /** The handlers. It ends when they are done. */
  | "layer"
  /** A handler has given `res` a view, a file or a stream, and has yet to return. */
  | "offered"
  /** Express code: middleware until its `next`, or `res` with what a handler left it to send. */
  | "express"
  /** The handlers again, after a timeout or a throw. What ran inside it is late from now on. */
  | "taken back"
  /** Express code has called `res.end`. Middleware may delay the real end, so the layer keeps off. */
  | "answered"
  /** The layer has completed it, broken it off, or handed it back to the app. */
  | "ended";

interface Owner extends WireOwner {
  /** Express code has called `res.end`. */
  onAnswered(): void;
}

const OWN_LISTENERS = 6;
const TWO_ANSWERS = "dropped a write to w, because Express code has answered through res";

/** The `w` of the outermost handler. It lets a call through to the Writer if the layer may answer. */
export class ResponseKeeper implements ResponseWriter, Observer {
  readonly writer: Writer;
  #holder: Holder = "layer";
  readonly #res: ServerResponse;
  readonly #owner: Owner;
  readonly #wire: NodeWire;
  readonly #fence: Fence;
  #waiting: (() => void)[] | undefined;
  /** Whether a handler has asked for `res`, and so may use it at any time. */
  #isExposed = false;
  /** Whether `res` was given something to send in this very turn. */
  #isOfferNew = false;
  /** What the fence is to be once late code can reach `res`. Until then, there is no need of one. */
  #neededFence: "low" | "high" | undefined;

  constructor(res: ServerResponse, header: Header, owner: Owner) {
    this.#res = res;
    this.#owner = owner;
    this.#fence = new Fence(res, () => this.complain(LATE_CALL));
    this.#wire = new NodeWire(res, owner, this.#fence);
    this.writer = new Writer(this.#wire, header);
  }

  get holder(): Holder {
    return this.#holder;
  }

  /** The status that the client gets, or 0 until that is settled. */
  get status(): number {
    return this.isAnswered ? this.#res.statusCode : this.writer.status;
  }

  /** Whether Express code has begun an answer of its own, or has ended the layer's. */
  get isAnswered(): boolean {
    if (this.#isOver) return this.#holder === "answered";
    return this.writer.state !== "sending" && this.#res.headersSent;
  }

  /** Whether another answer could still take its place. */
  get isUnsent(): boolean {
    return !this.#isOver && !this.#res.headersSent;
  }

  /** Whether the client has left Express code with it. The layer's handlers then only unwind. */
  get isLeftToExpress(): boolean {
    return this.#holder === "express" && this.#owner.socket.destroyed;
  }

  get #isOver(): boolean {
    return this.#holder === "answered" || this.#holder === "ended";
  }

  header(): Header {
    return this.writer.header();
  }

  writeHeader(status: number): void {
    if (this.isLeftToExpress) return;
    if (this.isAnswered) {
      // Wrappers pass on Express's status, or the default one. That loses nothing.
      const isLost = status !== this.status && status !== 200 && !this.#owner.socket.destroyed;
      if (isLost) this.complain(TWO_ANSWERS);
      return;
    }
    this.writer.writeHeader(status);
    if (this.writer.state !== "held") return;
    this.#fence.pass(() => (this.#res.statusCode = this.writer.status));
    // A status that comes while a stream is under way is in place of that, which has failed.
    if (!this.#isOfferNew) this.passTo("layer");
  }

  write(chunk: string | Uint8Array): void {
    if (this.#holder === "ended") return this.writer.write(chunk);
    if (this.#holder === "layer" && !this.isAnswered) return this.writer.write(chunk);
    if (this.#holder === "taken back") return this.writer.write(chunk);
    if (sizeOf(chunk) === 0 || this.isLeftToExpress) return;
    if (this.isAnswered) {
      this.complain(TWO_ANSWERS);
      return this.abort(); // of two answers that are under way, neither is whole
    }
    this.passTo("layer");
    this.writer.write(chunk);
  }

  flush(): Promise<void> {
    const isExpress = this.isLeftToExpress || (this.isAnswered && !this.#isOver);
    return isExpress ? this.#wire.flush() : this.writer.flush();
  }

  /** No part of a ResponseWriter, but a habit from Node. */
  end(): void {
    this.complain(NO_END);
  }

  /** Lets Express code reach `res`. */
  share(): void {
    this.#wire.isShared = true;
    this.writer.sendHeld();
    watchEnd(this.#res, this);
    // The layer's listeners must not count toward Node's warning about those of Express code.
    const limit = this.#res.getMaxListeners();
    this.#res.setMaxListeners(limit && limit + OWN_LISTENERS);
    if (this.#res.writableEnded) this.afterEnd();
    if (this.#isOver) seal(this.#res);
  }

  /**
   * Express code is about to be given `res`: by a handler, or as middleware. `context` is that of
   * its request, which has been aborted if it is inside a timeout that has fired.
   */
  expose(by: "handler" | "middleware", context: Cancellable): void {
    this.#isExposed ||= by === "handler";
    if (!this.#neededFence) return;
    if (this.#isOver || context.signal.aborted) this.#fence.raise(this.#neededFence);
    // A wrapper outside has kept the timeout's answer from the client, to give one of its own.
    else if (this.writer.state === "open") this.#openUp();
  }

  /** Ends the wait for code that is still running, and keeps it off `res` from now on. */
  takeBack(): void {
    if (this.#isOver) return;
    const isWithinReach = this.#isExposed || this.#holder === "express";
    this.passTo("taken back");
    this.#neededFence = "high";
    if (isWithinReach) this.#fence.raise("high");
    if (!this.#res.headersSent) this.#fence.pass(() => (this.#res.statusMessage = ""));
  }

  /** Once a response is over, it stays so. One that is taken back can only end. */
  passTo(holder: Holder): void {
    if (this.#isOver) return;
    if (this.#holder === "taken back" && holder !== "ended" && holder !== "answered") return;
    if (holder === "offered") {
      this.#isOfferNew = true;
      process.nextTick(() => (this.#isOfferNew = false));
    }
    this.#holder = holder;
    if (holder !== "express") this.#wake();
    if (!this.#isOver) return;
    this.#wire.makeRoom();
    // Code that a departed client has interrupted may stop short, or run late, through no fault.
    if (this.#owner.socket.destroyed) this.writer.isQuiet = true;
  }

  /** Resolves when Express code no longer has the response, or the client has left. */
  whenReleased(): Promise<void> {
    const { socket } = this.#owner;
    if (this.#holder !== "express" || socket.destroyed) return Promise.resolve();
    if (!this.#waiting) onDisconnect(this.#res, socket, () => this.#wake());
    return new Promise((resolve) => (this.#waiting ??= []).push(resolve));
  }

  /** Completes the response, unless that has been done. Middleware runs inside it, and may throw. */
  complete(): void {
    if (this.#isOver) return;
    const { isAnswered } = this;
    this.passTo("ended");
    this.#neededFence ??= "low";
    // Only middleware can leave a gap between this end and the real one.
    if (this.#isExposed && isEndWrapped(this.#res)) this.#fence.raise(this.#neededFence);
    try {
      if (isAnswered) this.#endWhatExpressBegan();
      else this.writer.end();
    } catch (thrown) {
      this.#holder = "layer";
      throw thrown;
    }
  }

  /** Breaks the response off, unless it is already whole. */
  abort(): void {
    if (this.#isOver) return;
    this.#leave();
    // Anything more could make it look whole.
    this.#fence.raise("high");
    this.#wire.abort();
  }

  /** Gives the response to the app around toExpress. */
  giveUp(): void {
    this.#openUp();
    this.#leave();
  }

  #openUp(): void {
    this.#fence.height = "down";
    this.#neededFence = undefined;
    if (this.#holder === "taken back") this.#holder = "layer";
  }

  /** Takes the response out of the handlers' reach. */
  #leave(): void {
    this.passTo("ended");
    this.writer.header().detach();
    this.writer.state = "ended";
  }

  beforeEnd(): void {
    if (!this.#isOver) this.writer.sendHeld();
  }

  afterEnd(): void {
    if (this.#isOver) return;
    this.#dropOwnAnswer();
    this.passTo("answered");
    this.#owner.onAnswered();
  }

  complain(fault: string): void {
    this.writer.complain(fault);
  }

  #endWhatExpressBegan(): void {
    const res = this.#res;
    this.#dropOwnAnswer();
    // It may have missed a length. With no header on record, Node has kept none of writeHead's.
    if (res.hasHeader("Content-Length") || res.getHeaderNames().length === 0) {
      this.#wire.closeAfterwards();
    }
    this.#fence.end();
  }

  #dropOwnAnswer(): void {
    if (this.writer.held !== "") this.complain(TWO_ANSWERS);
    this.writer.state = "ended";
  }

  #wake(): void {
    for (const resolve of this.#waiting?.splice(0) ?? []) resolve();
  }
}
