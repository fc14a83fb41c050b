// A handler may leave the answer to `res`. Its wrappers then wait for that, and learn its status.
import type { Response } from "express";
import type { Readable } from "node:stream";
import { setImmediate } from "../core/internal/real-timers";
import type { ResponseWriter } from "../core/writer";
import { ForwardingWriter } from "../handlers/forwarding-writer";
import type { Method } from "../node/fence";
import type { ResponseKeeper } from "./response";

export class ResAnswer {
  readonly #res: Response;
  readonly #response: ResponseKeeper;
  /** A failure of the answer, which the handler that asked for it has yet to throw. */
  #fault: unknown;
  /** The latest stream that was piped to `res`. */
  #source: Readable | undefined;
  #isListening = false;
  #isTold = false;

  constructor(res: Response, response: ResponseKeeper) {
    this.#res = res;
    this.#response = response;
  }

  /** From now on, notes when `res` is given a stream, a file or a view to send. */
  listen(): void {
    if (this.#isListening) return;
    this.#isListening = true;
    this.#res.on("pipe", (source: Readable) => {
      this.#source = source;
      this.#response.onOffer(source);
    });
    this.#res.on("unpipe", () => this.#response.onOfferWithdrawn());
    this.#offerBy("sendFile", () => this.#response.onOfferWithdrawn());
    // With a callback, render only makes a string, and nothing says that it is meant to be sent.
    this.#offerBy("render", () => this.#response.onGivenBack());
  }

  /** Has the handler throw `fault` as it returns. If it is still busy, `orElse` gets it. */
  fail(fault: unknown, orElse: (fault: unknown) => void): void {
    this.#fault = fault;
    this.#response.onGivenBack();
    setImmediate(() => this.#fault === fault && orElse(this.#takeFault()));
  }

  /** Stops the stream that `res` was given. */
  stop(): void {
    this.#source?.unpipe(this.#res);
  }

  /** What is left to do when a handler that was given `w` has returned. */
  settle(w: ResponseWriter): void | Promise<void> {
    const response = this.#response;
    if (this.#fault) throw this.#takeFault();
    if (response.holder === "offered" && this.#source?.readableAborted && !this.#res.destroyed) {
      // The handler has outlasted its stream, which will never end `res`.
      if (this.#res.headersSent) throw this.#source.errored ?? new Error("the stream broke off");
      this.stop();
    }
    if (response.holder === "offered") return response.onLeftToRes().then(() => this.settle(w));
    const { statusCode } = this.#res;
    const isImplied = response.writer.state === "open" && statusCode !== 200;
    if (!response.isAnswered && !isImplied) return;
    // Once, through the innermost writer, which passes it outward.
    if (!this.#isTold) w.writeHeader(statusCode);
    this.#isTold = true;
    if (response.isAnswered && w instanceof ForwardingWriter) w.status = statusCode;
  }

  /** Express has no event for a view or a file, as Node has for a stream. */
  #offerBy(name: "render" | "sendFile", onCallback: () => void): void {
    const method = this.#res[name].bind(this.#res) as Method;
    this.#res[name] = (...args: unknown[]): void => {
      const { holder } = this.#response;
      const callback = args.at(-1);
      if (holder === "layer" && typeof callback === "function") {
        args[args.length - 1] = (...results: unknown[]): unknown => {
          onCallback();
          return (callback as Method)(...results);
        };
      }
      this.#source = undefined;
      this.#response.onOffer();
      try {
        method(...args);
      } catch (thrown) {
        if (holder === "layer") this.#response.onOfferWithdrawn();
        throw thrown;
      }
    };
  }

  #takeFault(): unknown {
    const fault = this.#fault;
    this.#fault = undefined;
    return fault;
  }
}
