import type { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { ignore } from "../core/internal/log";
import { clearImmediate, setImmediate } from "../core/internal/real-timers";
import type { Request } from "../core/request";
import { HELD_BYTES, type ResponseWriter } from "../core/writer";

type Chunk = string | Uint8Array;

/** A Readable, a web stream or an async iterable. */
export type Source = AsyncIterable<Chunk> | Pick<ReadableStream<Chunk>, "cancel" | "locked">;

type Sink = Pick<ResponseWriter, "write" | "flush">;

/**
 * Go's io.Copy: writes all of `source` to `w`, and resolves to the number of bytes. It waits for a
 * slow client. If the request's signal aborts, it frees the source and rejects. `null`, which is
 * fetch's word for no body, copies nothing.
 */
export function copy(w: Sink, r: Request, source: Source | null): Promise<number> {
  if (!r?.exchange) throw new TypeError("copy needs the request too: copy(w, r, source)");
  return source === null ? Promise.resolve(0) : r.exchange.track(pump(w, r, source));
}

async function pump(w: Sink, r: Request, source: Source): Promise<number> {
  const { signal } = r.context();
  const { next, free } = open(source);
  let interrupt: (reason: unknown) => void = ignore;
  const onAbort = (): void => interrupt(signal.reason);
  const unlessInterrupted = <T>(start: () => Promise<T>): Promise<T> =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      interrupt = reject;
      start().then(resolve, reject);
    });
  const flush = async (): Promise<void> => await w.flush();

  signal.addEventListener("abort", onAbort);
  let total = 0;
  let idleFlush: NodeJS.Immediate | undefined;
  try {
    for (let count = 1; ; count++) {
      const { done, value } = await unlessInterrupted(next);
      clearImmediate(idleFlush);
      if (done) return total;
      w.write(value);
      total += Buffer.byteLength(value);
      // A short source that is ready at once gets a Content-Length; any other is sent as it comes.
      if (total > HELD_BYTES || count > HELD_BYTES) await unlessInterrupted(flush);
      else idleFlush = setImmediate(() => void flush().catch((thrown) => interrupt(thrown)));
    }
  } catch (thrown) {
    free().catch(ignore);
    throw thrown;
  } finally {
    clearImmediate(idleFlush);
    signal.removeEventListener("abort", onAbort);
  }
}

type Step = { done?: false; value: Chunk } | { done: true; value?: unknown };

/** A stream is freed directly, because its iterator would wait for a read that may never end. */
function open(source: Source): { next: () => Promise<Step>; free: () => Promise<unknown> } {
  if (typeof (source as Partial<ReadableStream> | undefined)?.getReader === "function") {
    const reader = (source as ReadableStream<Chunk>).getReader();
    return { next: () => reader.read(), free: () => reader.cancel() };
  }
  const iterable = source as Partial<AsyncIterable<Chunk>> | undefined;
  const iterator = iterable?.[Symbol.asyncIterator]?.();
  if (!iterator) {
    throw new TypeError("copy: the source must be a Readable, a web stream or an async iterable");
  }
  const free = async (): Promise<unknown> => {
    (source as Partial<Readable>).on?.("error", ignore).destroy();
    return iterator.return?.();
  };
  return { next: () => iterator.next(), free };
}
