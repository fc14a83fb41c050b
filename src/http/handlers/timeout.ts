import { assertStatus, sizeOf, toDelay } from "../core/arguments";
import { assertHandler, NO_END } from "../core/mistakes";
import { type Handler, HandlerFunc } from "../core/handler";
import type { Header } from "../core/header";
import { Harmless } from "../core/promises";
import type { Request } from "../core/request";
import { isCausedBy } from "../core/signals";
import { nextTurn } from "../core/turns";
import { LATE_WRITE, type ResponseWriter } from "../core/writer";

const DEFAULT_TEXT =
  "<html><head><title>Timeout</title></head><body><h1>Timeout</h1></body></html>";

/**
 * Gives `handler` `ms` milliseconds. After that its signal aborts, its reads fail, and the client
 * gets a 503 with `text`. The response is held in memory until the handler ends, so it cannot stream.
 */
export function timeoutHandler(handler: Handler, ms: number, text = ""): Handler {
  assertHandler(handler, "timeoutHandler");
  const delay = toDelay(ms, "timeoutHandler: ms");
  // Through HandlerFunc, so that the time also covers a view or a file that a class leaves to res.
  const watched = HandlerFunc((w, r) => handler.serveHTTP(w, r));
  return HandlerFunc(async (w, r) => {
    const deadline = new AbortController();
    const limited = r.withContext(r.context().withSignal(deadline.signal));
    const held = new HeldResponse(w.header(), limited);
    const headerBefore = w.header().clone();
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<"late">((resolve) => (timer = setTimeout(resolve, delay, "late")));
    const served = (async () => watched.serveHTTP(held, limited))();

    const outcome = await Promise.race([served, timeUp]).finally(() => {
      clearTimeout(timer);
      held.close();
    });
    if (outcome !== "late") return held.replay(w);

    const reason = new DOMException(`the handler took more than ${ms} ms`, "TimeoutError");
    served.catch((thrown: unknown) => {
      if (isCausedBy(thrown, reason) || isCausedBy(thrown, limited.context().signal.reason)) return;
      r.exchange.logFailure("handler failed after its timeout", thrown);
    });
    w.header().resetTo(headerBefore);
    w.writeHeader(503);
    w.write(text || DEFAULT_TEXT);
    r.rawBody.cutOff(reason);
    deadline.abort(reason);
  });
}

/** Holds back the status and the body. The header is the real one, which Express code shares. */
class HeldResponse implements ResponseWriter {
  /** 0 until it is settled. */
  status = 0;
  readonly #r: Request;
  readonly #chunks: Buffer[] = [];
  #header: Header;
  #isClosed = false;

  constructor(header: Header, r: Request) {
    this.#header = header;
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
    if (signal.aborted) return Harmless.from(Promise.reject(signal.reason));
    // A whole turn of the event loop, or a handler that flushes in a loop would starve the timer.
    return nextTurn();
  }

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
