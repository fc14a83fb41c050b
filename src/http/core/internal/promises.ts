// Go has no `await` to forget. So no promise that the layer hands to a handler can end the process.
import { ignore } from "./log";
import { setImmediate } from "./real-timers";

/** Hears what goes wrong with a promise, and with those that are derived from it. */
interface Witness {
  onRejection(promise: TrackedPromise<unknown>, thrown: unknown): void;
  onUsedAsValue(): void;
}

/**
 * A promise that Node never counts as an unhandled rejection, and that knows whether anyone has
 * taken it. It has to be a subclass, because `await` bypasses the `then` of a plain Promise.
 */
export class TrackedPromise<T> extends Promise<T> {
  #isTaken = false;
  #witness: Witness | undefined;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  static from<T>(promise: PromiseLike<T>, witness?: Witness): TrackedPromise<T> {
    const tracked = new TrackedPromise<T>((resolve, reject) => {
      promise.then(resolve, (thrown: unknown) => {
        void Promise.prototype.then.call(tracked, undefined, ignore);
        reject(thrown);
        witness?.onRejection(tracked, thrown);
      });
    });
    tracked.#witness = witness;
    return tracked;
  }

  get isTaken(): boolean {
    return this.#isTaken;
  }

  override then<Value = T, Recovered = never>(
    onFulfilled?: ((value: T) => Value | PromiseLike<Value>) | null,
    onRejected?: ((reason: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Value | Recovered> {
    this.#isTaken = true;
    const derived = super.then(onFulfilled, onRejected);
    return onRejected ? derived : TrackedPromise.from(derived, this.#witness);
  }

  override finally(onSettled?: (() => void) | null): Promise<T> {
    return TrackedPromise.from(super.finally(onSettled), this.#witness);
  }

  // These two give what any promise gives. Whoever calls them has forgotten an await.

  toJSON(): object {
    this.#witness?.onUsedAsValue();
    return {};
  }

  override toString(): string {
    this.#witness?.onUsedAsValue();
    return "[object Promise]";
  }
}

export function isPromise(result: unknown): result is Promise<void> {
  try {
    return typeof (result as Partial<Promise<void>> | undefined)?.then === "function";
  } catch {
    return false; // a proxy that refuses unknown names
  }
}

/** The `then` of a mere thenable, such as a query builder, need not return anything. */
export function asPromise(thenable: PromiseLike<void>): Promise<void> {
  return thenable instanceof Promise ? (thenable as Promise<void>) : Promise.resolve(thenable);
}

const NOT_AWAITED =
  "a middleware did not wait for the next handler; return or await next.serveHTTP";

interface Log {
  log(message: string): void;
  logFailure(what: string, thrown: unknown): void;
}

/** Reports one request's forgotten promises. While its handlers run, they may yet be awaited. */
export class PromiseTracker implements Witness {
  /** The handlers' own promises, which must be awaited even if they succeed. */
  readonly #handlers: TrackedPromise<void>[] = [];
  #rejected: [TrackedPromise<unknown>, unknown][] | undefined;
  #reported: Set<unknown> | undefined;
  #isDone = false;

  constructor(private readonly exchange: Log) {}

  onRejection(promise: TrackedPromise<unknown>, thrown: unknown): void {
    (this.#rejected ??= []).push([promise, thrown]);
    this.#reportSoon();
  }

  onUsedAsValue(): void {
    this.exchange.log("a promise was turned into text; is an await missing? Write await r.json()");
  }

  /** The promise of a handler that has just been called. */
  handler(promise: Promise<void>): Promise<void> {
    const watched = TrackedPromise.from(promise, this);
    this.#handlers.push(watched);
    this.#reportSoon();
    return watched;
  }

  /** Whether `result` has just come from `handler`, and is only being passed outward. */
  isLatest(result: unknown): boolean {
    return result === this.#handlers.at(-1);
  }

  /** Logs what nobody has taken. The exchange calls it when the outermost handler is done. */
  report(): void {
    this.#isDone = true;
    for (let handler; (handler = this.#handlers.pop());) {
      if (!handler.isTaken) this.exchange.log(NOT_AWAITED);
    }
    for (const [{ isTaken }, thrown] of this.#rejected?.splice(0) ?? []) {
      if (isTaken || this.#reported?.has(thrown)) continue;
      (this.#reported ??= new Set()).add(thrown);
      this.exchange.logFailure("nobody took this failure; is an await missing?", thrown);
    }
  }

  #reportSoon(): void {
    if (this.#isDone) setImmediate(() => this.report());
  }
}
