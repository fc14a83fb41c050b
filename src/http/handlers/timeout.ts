import { type Handler, HandlerFunc } from "../core/handler";
import type { Header } from "../core/header";
import { assertStatus, sizeOf, toDelay } from "../core/internal/arguments";
import { ignore } from "../core/internal/log";
import { assertHandler, NO_END } from "../core/internal/mistakes";
import { TrackedPromise } from "../core/internal/promises";
import { nextTurn } from "../core/internal/real-timers";
import { isCausedBy } from "../core/internal/signals";
import type { Request } from "../core/request";
import { LATE_WRITE, type ResponseWriter } from "../core/writer";

const DEFAULT_TEXT =
  "<html><head><title>Timeout</title></head><body><h1>Timeout</h1></body></html>";

/**
 * Gives `handler` `ms` milliseconds. After that its signal aborts, its reads fail, and the client
 * gets a 503 with `text`. As in Go, any other abort of the request's context ends the wait too,
 * with `text` only if that is a timeout. The response is held in memory, so it cannot stream.
 */
export function timeoutHandler(handler: Handler, ms: number, text = ""): Handler {
  assertHandler(handler, "timeoutHandler");
  const delay = toDelay(ms, "timeoutHandler: ms");
  // Through HandlerFunc, so that the time also covers a view or a file that a class leaves to res.
  const watched = HandlerFunc((w, r) => handler.serveHTTP(w, r));
  return HandlerFunc(async (w, r) => {
    const deadline = new AbortController();
    const limited = r.withContext(r.context().withSignal(deadline.signal));
    const { signal } = limited.context();
    const held = new HeldResponse(w, limited);
    const headerBefore = w.header().clone();
    const timer = setTimeout(() => {
      deadline.abort(new DOMException(`the handler took more than ${ms} ms`, "TimeoutError"));
    }, delay);

    let start!: (outcome: Promise<void>) => void;
    const served = new Promise<void>((resolve) => (start = resolve));
    let giveUp = ignore;
    // It listens ahead of the handler, which must find the response gone when it hears of the abort.
    const gaveUp = new Promise<{ begun: number }>((resolve) => {
      giveUp = () => {
        held.close();
        resolve({ begun: r.exchange.abandon(served) });
        if (r.exchange.signal.aborted) return; // the client has left, and the exchange takes over
        r.rawBody.cutOff(signal.reason as Error);
        served.catch((thrown: unknown) => {
          if (isCausedBy(thrown, signal.reason)) return;
          r.exchange.logFailure("handler failed after its timeout", thrown);
        });
      };
    });
    if (signal.aborted) giveUp();
    else signal.addEventListener("abort", giveUp);
    start((async () => watched.serveHTTP(held, limited))());

    const late = await Promise.race([gaveUp, served]).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", giveUp);
      held.close();
    });
    if (!late) return held.replay(w);
    if (late.begun) return w.writeHeader(late.begun); // for the wrappers to learn
    w.header().resetTo(headerBefore);
    w.writeHeader(503);
    if ((signal.reason as Error | null)?.name === "TimeoutError") w.write(text || DEFAULT_TEXT);
  });
}

/** Holds back the status and the body. The header is the real one, which Express code shares. */
class HeldResponse implements ResponseWriter {
  /** 0 until it is set. */
  status = 0;
  readonly #r: Request;
  readonly #chunks: Buffer[] = [];
  #header: Header;
  #isClosed = false;

  constructor(w: ResponseWriter, r: Request) {
    this.#header = w.header();
    this.#r = r;
  }

  header(): Header {
    return this.#header;
  }

  writeHeader(status: number): void {
    if (!this.#isOpen()) return;
    assertStatus(status);
    this.status ||= status;
  }

  write(chunk: string | Uint8Array): void {
    if (!this.#isOpen()) return;
    if (sizeOf(chunk) > 0) this.#chunks.push(Buffer.from(chunk));
    this.status ||= this.#r.exchange.defaultStatus;
  }

  flush(): Promise<void> {
    const { signal } = this.#r.context();
    if (signal.aborted) return TrackedPromise.from(Promise.reject(signal.reason));
    // A whole turn of the event loop, or a handler that flushes in a loop would starve the timer.
    return nextTurn();
  }

  /** No part of a ResponseWriter, but a habit from Node. */
  end(): void {
    this.#r.exchange.log(NO_END);
  }

  close(): void {
    this.#isClosed = true;
    this.#header = this.#header.clone();
  }

  replay(w: ResponseWriter): void {
    w.writeHeader(this.status || this.#r.exchange.defaultStatus);
    w.write(Buffer.concat(this.#chunks));
  }

  #isOpen(): boolean {
    if (this.#isClosed && !this.#r.context().signal.aborted) this.#r.exchange.log(LATE_WRITE);
    return !this.#isClosed;
  }
}
