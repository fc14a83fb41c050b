/**
 * A handler's promise that knows whether anyone has waited for it, and whose rejection cannot end
 * the process. It has to be a subclass, because `await` bypasses the `then` of a plain Promise.
 */
export class WatchedPromise extends Promise<void> {
  isAwaited = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  static watch(promise: Promise<void>): WatchedPromise {
    const watched = new WatchedPromise((resolve, reject) => void promise.then(resolve, reject));
    watched.catch(() => undefined);
    watched.isAwaited = false;
    return watched;
  }

  override then<Value = void, Recovered = never>(
    onFulfilled?: ((value: void) => Value | PromiseLike<Value>) | null,
    onRejected?: ((reason: unknown) => Recovered | PromiseLike<Recovered>) | null,
  ): Promise<Value | Recovered> {
    this.isAwaited = true;
    return super.then(onFulfilled, onRejected);
  }
}

export function isPromise(result: unknown): result is Promise<void> {
  return typeof (result as Partial<Promise<void>> | undefined)?.then === "function";
}
