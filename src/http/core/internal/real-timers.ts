// The layer's own waits. They are taken from Node once, so a test's fake timers cannot stop them.
import timers from "node:timers";

export const { clearImmediate, setImmediate, setTimeout } = timers;

/** Resolves once the event loop has given I/O and timers their turn. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
