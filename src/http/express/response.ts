// Whoever has the response ends it. This is the one place that knows who that is.
import type { ServerResponse } from "node:http";
import type { Readable } from "node:stream";
import type { Header } from "../core/header";
import { sizeOf } from "../core/internal/arguments";
import type { Cancellable } from "../core/internal/exchange";
import { NO_END } from "../core/internal/mistakes";
import { nextTurn } from "../core/internal/real-timers";
import { type ResponseWriter, Writer } from "../core/writer";
import { onDisconnect } from "../node/connection";
import { Fence, type Height, type Method } from "../node/fence";
import { NodeWire, type WireOwner } from "../node/wire";
import { LATE_CALL, type Observer, seal, watchEnd } from "./watch-end";

/**
 * The holder. It starts as "layer", and these methods move it.
 *
 * | When                                          | Method             | It becomes   |
 * | --------------------------------------------- | ------------------ | ------------ |
 * | fromExpress calls middleware                  | onMiddlewareCalled | "express"    |
 * | That calls `next`, or a view or a file fails  | onGivenBack        | "layer"      |
 * | A handler gives `res` a view, file or stream  | onOffer            | "offered"    |
 * | That is over before the handler returns       | onOfferWithdrawn   | "layer"      |
 * | The handler returns, and leaves it to `res`   | onLeftToRes        | "express"    |
 * | A handler answers through `w` after all       | write, writeHeader | "layer"      |
 * | A timeout fires, or a throw reaches the top   | takeBack           | "taken back" |
 * | Express code calls `res.end`                  | afterEnd           | "answered"   |
 * | The layer ends it, cuts it, or hands it back  | complete, abort, handBack | "ended" |
 *
 * "taken back" is "layer" with late code about, which can no longer move it. After the last two,
 * middleware may still be delaying the real end, so the layer keeps off. There are two ways back
 * to "layer":
 *
 * - From "taken back", in #admitWrapper, if a wrapper has `res` and keeps a timeout's answer back.
 *   answerTimeout, onResAskedFor and onMiddlewareCalled lead there.
 * - From "ended", in complete, if middleware throws inside it. The fault then has to be answered.
 */
type Holder = "layer" | "offered" | "express" | "taken back" | "answered" | "ended";

interface Owner extends WireOwner {
  /** Express code has called `res.end`. */
  onAnswered(): void;
}

const OWN_LISTENERS = 6;
const TWO_ANSWERS = "dropped a write to w, because Express code has answered through res";

/** The `w` of the outermost handler. It lets a call through to the Writer if the layer may answer. */
export class ResponseKeeper implements ResponseWriter, Observer {
  readonly writer: Writer;
  isEndWrapped = false;
  #holder: Holder = "layer";
  readonly #res: ServerResponse;
  readonly #owner: Owner;
  readonly #wire: NodeWire;
  readonly #fence: Fence;
  #waiting: (() => void)[] | undefined;
  /** The context of the first handler that has asked for `res`, and so may use it at any time. */
  #firstAsker: Cancellable | undefined;
  /** Whether Express code has called `res.write`, and the method that notes it. */
  #hasWritten = false;
  #notingWrite: unknown;
  /** What `res` was given to send, until that is over. A view or a file has no `source`. */
  #offer: { source: Readable | undefined } | undefined;
  /** Whether `res` was given something to send in this very turn. */
  #isOfferNew = false;
  /** What the fence is to be once late code can reach `res`. Until then, there is no need of one. */
  #neededFence: Height = "down";
  /** Whether a timeout's answer has gone to an outer timeoutHandler, which will pass it on. */
  #isAnswerHeld = false;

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

  /** The same, or middleware is keeping what Express code has written. A timeout cannot undo that. */
  get isBegun(): boolean {
    return this.isAnswered || (this.#hasWritten && !this.#isOver && !this.#res.headersSent);
  }

  /** Whether another answer could still take its place. */
  get isUnsent(): boolean {
    return !this.#isOver && !this.#res.headersSent && !this.#hasWritten && !this.#wire.hasSent;
  }

  /** Whether the client has left Express code with it. The layer's handlers then only unwind. */
  get isLeftToExpress(): boolean {
    return this.#holder === "express" && this.#owner.socket.destroyed;
  }

  get #isOver(): boolean {
    return this.#holder === "answered" || this.#holder === "ended";
  }

  // What handlers call

  header(): Header {
    return this.writer.header();
  }

  writeHeader(status: number): void {
    if (this.isLeftToExpress) return;
    if (this.isAnswered) {
      // Wrappers pass on Express's status, or the default one. That loses nothing.
      const isLost = status !== this.status && status !== 200 && !this.#owner.socket.destroyed;
      return isLost ? this.complain(TWO_ANSWERS) : undefined;
    }
    this.writer.writeHeader(status);
    if (this.writer.state !== "held") return;
    this.#fence.pass(() => (this.#res.statusCode = this.writer.status));
    // A status that comes while a stream is under way is in place of that, which has failed.
    if (!this.#isOfferNew) this.#passTo("layer");
  }

  write(chunk: string | Uint8Array): void {
    const isOwn = this.#holder === "layer" && !this.isAnswered;
    if (isOwn || this.#holder === "ended") return this.writer.write(chunk);
    if (sizeOf(chunk) === 0 || this.isLeftToExpress) return;
    if (this.isAnswered) {
      this.complain(TWO_ANSWERS);
      return this.abort(); // of two answers that are under way, neither is whole
    }
    this.#passTo("layer");
    this.writer.write(chunk);
  }

  flush(): Promise<void> {
    const isExpress = this.isLeftToExpress || (this.isAnswered && !this.#isOver);
    return isExpress ? this.#wire.flush("") : this.writer.flush();
  }

  /** No part of a ResponseWriter, but a habit from Node. */
  end(): void {
    this.complain(NO_END);
  }

  // What Express code does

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

  onResAskedFor(context: Cancellable): void {
    this.#firstAsker ??= context;
    this.#fenceIfLate(context);
  }

  onMiddlewareCalled(context: Cancellable): void {
    this.#fenceIfLate(context);
    this.#passTo("express");
  }

  onGivenBack(): void {
    this.#offer = undefined;
    this.#passTo("layer");
  }

  onOffer(source?: Readable): void {
    this.#offer = { source };
    if (this.#holder !== "layer") return;
    this.#passTo("offered");
    this.#isOfferNew = true;
    process.nextTick(() => (this.#isOfferNew = false));
  }

  onOfferWithdrawn(): void {
    this.#offer = undefined;
    if (this.#holder === "offered") this.#passTo("layer");
  }

  onLeftToRes(): Promise<void> {
    this.#passTo("express");
    return this.whenReleased();
  }

  beforeEnd(): void {
    if (!this.#isOver) this.writer.sendHeld();
  }

  afterEnd(): void {
    if (this.#isOver) return;
    this.#dropOwnAnswer();
    this.#passTo("answered");
    this.#owner.onAnswered();
  }

  /** Resolves when Express code no longer has the response, or the client has left. */
  whenReleased(): Promise<void> {
    const { socket } = this.#owner;
    if (this.#holder !== "express" || socket.destroyed) return Promise.resolve();
    if (!this.#waiting) onDisconnect(this.#res, socket, () => this.#wake());
    return new Promise((resolve) => (this.#waiting ??= []).push(resolve));
  }

  // What the layer does

  /** Keeps the code that is still running off `res`. */
  takeBack(cause: "timeout" | "throw"): void {
    if (this.#isOver) return;
    if (this.#neededFence !== "high") this.#neededFence = cause === "timeout" ? "high" : "middle";
    if (this.#firstAsker || this.#holder === "express") this.#fence.raise(this.#neededFence);
    this.#passTo("taken back");
    if (this.isUnsent) this.#fence.pass(() => (this.#res.statusMessage = ""));
  }

  /** `answer` gives a timeoutHandler's answer to the writer outside it, which may be a wrapper's. */
  answerTimeout(answer: () => { isHeld: boolean }): void | Promise<void> {
    if (this.#holder !== "taken back") return void answer();
    this.#isAnswerHeld = this.#fence.pass(answer).isHeld;
    // Late code often reacts to the abort at once. It must be done before a wrapper is let in.
    return nextTurn().then(() => {
      if (this.#firstAsker?.signal.aborted === false) this.#admitWrapper();
    });
  }

  /** Discards what the handlers have done to a response that is unsent. */
  restart(header: Header, statusCode: number): void {
    const before = { statusCode, statusMessage: "" };
    if (this.writer.status !== 0) this.#fence.pass(() => Object.assign(this.#res, before));
    this.writer.restart(header);
  }

  /** Completes the response, unless that has been done. Middleware runs inside it, and may throw. */
  complete(): void {
    if (this.#isOver) return;
    const { isAnswered } = this;
    this.#passTo("ended");
    // This answer replaces an offer that is still open. That is late code, unless it has failed.
    const mayStillSend = this.#offer && !this.#offer.source?.destroyed;
    if (this.#neededFence === "down" && mayStillSend) this.#neededFence = "middle";
    if (this.#neededFence === "down" && this.writer.lacksBody) this.#neededFence = "low";
    try {
      // Only middleware can leave a gap between this end and the real one.
      if (this.#firstAsker && this.isEndWrapped) this.#fence.raise(this.#neededFence);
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
    this.handBack();
    this.#fence.raise("high"); // anything more could make it look whole
    this.#wire.abort();
  }

  /** Takes the response out of the handlers' reach, and leaves `res` to others. */
  handBack(): void {
    this.#fence.height = this.#neededFence = "down";
    this.#passTo("ended");
    this.writer.header().detach();
    this.writer.abandon();
  }

  complain(fault: string): void {
    this.writer.complain(fault);
  }

  #passTo(holder: Holder): void {
    const isFinal = holder === "answered" || holder === "ended";
    if (this.#isOver || (this.#holder === "taken back" && !isFinal)) return;
    this.#holder = holder;
    if (holder !== "express") this.#wake();
    if (isFinal) this.#wire.makeRoom();
    // Code that a departed client has interrupted may stop short, or run late, through no fault.
    if (isFinal && this.#owner.socket.destroyed) this.writer.silence();
  }

  /** `context` is that of the code which gets `res`. Inside a timeout that has fired, it is aborted. */
  #fenceIfLate(context: Cancellable): void {
    if (this.#isOver) this.#fence.raise(this.#neededFence);
    else if (this.#holder !== "taken back") this.#noteWrites();
    else if (context.signal.aborted) this.#fence.raise(this.#neededFence);
    else this.#admitWrapper();
  }

  /** Lets a wrapper outside a timeout that has fired use `res`. */
  #admitWrapper(): void {
    if (this.#holder !== "taken back") return;
    // With the timeout's answer in place, it can still add a header.
    if (this.writer.state !== "open" || this.#isAnswerHeld) return this.#fence.passForNow();
    // It has kept that answer back, and may take its time over its own. `complete` fences again.
    this.#fence.height = "down";
    this.#holder = "layer";
  }

  /** Only middleware that has replaced `res.end` can keep a write from showing in `headersSent`. */
  #noteWrites(): void {
    const res = this.#res;
    const { write } = res as unknown as { write: Method };
    if (!this.isEndWrapped || write === this.#notingWrite) return;
    this.#notingWrite = (...args: unknown[]): unknown => {
      this.#hasWritten ||= this.writer.state === "open";
      return write.apply(res, args);
    };
    Reflect.set(res, "write", this.#notingWrite);
  }

  #endWhatExpressBegan(): void {
    this.#dropOwnAnswer();
    // It may have missed a length. With no header on record, Node has kept none of writeHead's.
    const names = this.#res.getHeaderNames();
    if (names.includes("content-length") || names.length === 0) this.#wire.closeAfterwards();
    this.#fence.end();
  }

  #dropOwnAnswer(): void {
    if (this.writer.held !== "") this.complain(TWO_ANSWERS);
    this.writer.abandon();
  }

  #wake(): void {
    for (const resolve of this.#waiting?.splice(0) ?? []) resolve();
  }
}
