import { assertAmount, assertHandler, type Handler, HandlerFunc } from "../core/handler";
import type { Header } from "../core/header";
import { describeThrown } from "../core/log";
import { isAbortOf } from "../core/context";
import type { Exchange } from "../core/exchange";
import { assertStatus } from "../core/status";
import { LATE_WRITE, rejectHarmlessly, type ResponseWriter, sizeOf } from "../core/writer";

const DEFAULT_TEXT =
  "<html><head><title>Timeout</title></head><body><h1>Timeout</h1></body></html>";

/** setTimeout fires at once if given more than this, about 25 days. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/**
 * Gives `handler` `ms` milliseconds. After that its context's signal aborts and the client gets a
 * 503 with `text`. The response is held in memory until the handler ends, so it cannot stream.
 */
export function timeoutHandler(handler: Handler, ms: number, text = ""): Handler {
  assertHandler(handler, "timeoutHandler");
  assertAmount(ms, "timeoutHandler: ms");
  return HandlerFunc(async (w, r) => {
    const deadline = new AbortController();
    const context = r.context().withSignal(deadline.signal);
    const held = new HeldResponse(r.exchange, context.signal);
    let timer: NodeJS.Timeout | undefined;
    const timeUp = new Promise<"late">((resolve) => {
      timer = setTimeout(resolve, Math.min(ms, LONGEST_DELAY), "late");
    });
    const served = (async () => handler.serveHTTP(held, r.withContext(context)))();

    const outcome = await Promise.race([served, timeUp]).finally(() => {
      clearTimeout(timer);
      held.isClosed = true;
    });
    if (outcome !== "late") {
      held.replay(w);
      return;
    }
    served.catch((thrown: unknown) => {
      if (isAbortOf(context.signal, thrown)) return;
      r.exchange.log(`handler failed after its timeout: ${describeThrown(thrown)}`);
    });
    deadline.abort(new DOMException(`the handler took more than ${ms} ms`, "TimeoutError"));
    w.writeHeader(503);
    w.write(text || DEFAULT_TEXT);
  });
}

class HeldResponse implements ResponseWriter {
  isClosed = false;
  readonly #header: Header;
  readonly #chunks: Buffer[] = [];
  #status: number | undefined;

  constructor(
    private readonly exchange: Exchange,
    private readonly signal: AbortSignal,
  ) {
    this.#header = exchange.presetHeader.clone();
  }

  header(): Header {
    return this.#header;
  }

  writeHeader(status: number): void {
    if (!this.#isOpen()) return;
    assertStatus(status);
    this.#status ??= status;
  }

  write(chunk: string | Uint8Array): void {
    if (!this.#isOpen()) return;
    if (sizeOf(chunk) > 0) this.#chunks.push(Buffer.from(chunk));
    this.#status ??= 200;
  }

  flush(): Promise<void> {
    if (this.signal.aborted) return rejectHarmlessly(this.signal.reason);
    // A whole turn of the event loop, or a handler that flushes in a loop would starve the timer.
    return new Promise((resolve) => setImmediate(resolve));
  }

  /** Passes on the status, the body, and the headers that the handler changed. */
  replay(w: ResponseWriter): void {
    const preset = this.exchange.presetHeader;
    for (const name of new Map([...preset, ...this.#header]).keys()) {
      const values = this.#header.values(name);
      if (JSON.stringify(values) === JSON.stringify(preset.values(name))) continue;
      w.header().del(name);
      for (const value of values) w.header().add(name, value);
    }
    w.writeHeader(this.#status ?? 200);
    w.write(Buffer.concat(this.#chunks));
  }

  #isOpen(): boolean {
    if (this.isClosed && !this.signal.aborted) this.exchange.log(LATE_WRITE);
    return !this.isClosed;
  }
}
