import { toDelay } from "./internal/arguments";
import type { Cancellable } from "./internal/exchange";
import { joinSignals } from "./internal/signals";

/**
 * Names a value of type T in a Context. Two keys never collide, whatever their descriptions.
 *
 *     const userKey = new ContextKey<string>("user");
 */
export class ContextKey<T> {
  /** Exists for the compiler only: it ties the key to its type. */
  declare protected readonly type?: (value: T) => T;

  constructor(readonly description = "") {}
}

/** A request's cancellation signal and values. It never changes; the with… methods copy it. */
export class Context {
  readonly #source: Cancellable;
  readonly #values: ReadonlyMap<unknown, unknown> | undefined;

  /** @internal `source.signal` is read only when asked for, because a signal is costly to make. */
  constructor(source: Cancellable, values?: ReadonlyMap<unknown, unknown>) {
    this.#source = source;
    this.#values = values;
  }

  /** Aborts when the client leaves or a timeoutHandler fires. */
  get signal(): AbortSignal {
    return this.#source.signal;
  }

  value<T>(key: ContextKey<T>): T | undefined {
    return this.#values?.get(key) as T | undefined;
  }

  withValue<T>(key: ContextKey<T>, value: NoInfer<T>): Context {
    return new Context(this.#source, new Map(this.#values).set(key, value));
  }

  /** A copy that also aborts when `signal` does. */
  withSignal(signal: AbortSignal): Context {
    if (typeof signal?.addEventListener !== "function") {
      throw new TypeError("withSignal: expected an AbortSignal");
    }
    return new Context({ signal: joinSignals(this.signal, signal) }, this.#values);
  }

  /** A copy that also aborts, with a TimeoutError, after `ms`. There is nothing to cancel. */
  withTimeout(ms: number): Context {
    return this.withSignal(AbortSignal.timeout(toDelay(ms, "withTimeout: ms")));
  }
}
