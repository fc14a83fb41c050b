import { ContextKey } from "../core/context";
import { type Handler, HandlerFunc } from "../core/handler";
import type { Header } from "../core/header";
import { assertStatus, sizeOf, toDelay } from "../core/internal/arguments";
import type { Exchange } from "../core/internal/exchange";
import { ignore } from "../core/internal/log";
import { assertHandler, NO_END } from "../core/internal/mistakes";
import { TrackedPromise } from "../core/internal/promises";
import { nextTurn } from "../core/internal/real-timers";
import { isCausedBy } from "../core/internal/signals";
import type { Request } from "../core/request";
import { LATE_WRITE, type ResponseWriter } from "../core/writer";

const DEFAULT_TEXT =
  "<html><head><title>Timeout</title></head><body><h1>Timeout</h1></body></html>";

/** Lets a timeoutHandler find the next one outside it. */
const ENCLOSING = new ContextKey<HeldResponse>("the enclosing timeoutHandler");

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
    const context = r.context().withSignal(deadline.signal);
    const { signal } = context;
    const held = new HeldResponse(w, r.exchange, signal);
    const limited = r.withContext(context.withValue(ENCLOSING, held));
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
    if (!late) return answer(r, () => held.replay(w));
    if (late.begun) return w.writeHeader(late.begun); // for the wrappers to learn
    return answer(r, () => {
      w.header().resetTo(headerBefore);
      w.writeHeader(503);
      if ((signal.reason as Error | null)?.name === "TimeoutError") w.write(text || DEFAULT_TEXT);
    });
  });
}

/** Calls `write`, which gives a timeoutHandler's answer to the writer outside it. */
function answer(r: Request, write: () => void): void | Promise<void> {
  const outer = r.context().value(ENCLOSING);
  if (outer?.isClosed) return write(); // then this timeoutHandler is late code itself
  return r.exchange.answerTimeout(() => {
    write();
    return { isHeld: Boolean(outer?.status) };
  });
}

/** Holds back the status and the body. The header is the real one, which Express code shares. */
class HeldResponse implements ResponseWriter {
  /** 0 until it is set. */
  status = 0;
  isClosed = false;
  readonly #exchange: Exchange;
  readonly #signal: AbortSignal;
  readonly #chunks: Buffer[] = [];
  #header: Header;

  constructor(w: ResponseWriter, exchange: Exchange, signal: AbortSignal) {
    this.#header = w.header();
    this.#exchange = exchange;
    this.#signal = signal;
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
    this.status ||= this.#exchange.defaultStatus;
  }

  flush(): Promise<void> {
    if (this.#signal.aborted) return TrackedPromise.from(Promise.reject(this.#signal.reason));
    // A whole turn of the event loop, or a handler that flushes in a loop would starve the timer.
    return nextTurn();
  }

  /** No part of a ResponseWriter, but a habit from Node. */
  end(): void {
    this.#exchange.log(NO_END);
  }

  close(): void {
    this.isClosed = true;
    this.#header = this.#header.clone();
  }

  replay(w: ResponseWriter): void {
    w.writeHeader(this.status || this.#exchange.defaultStatus);
    w.write(Buffer.concat(this.#chunks));
  }

  #isOpen(): boolean {
    if (this.isClosed && !this.#signal.aborted) this.#exchange.log(LATE_WRITE);
    return !this.isClosed;
  }
}
