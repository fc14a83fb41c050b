import { setImmediate as nextTurn } from "node:timers/promises";
import { gate } from "./serve";

/**
 * A wait that lasts until the test has done something in it. It takes the place of two timers, a
 * long one and a short one, which Node may run in either order after a stall.
 */
export function pause() {
  const [begun, over] = [gate(), gate()];
  return {
    /** For the code that waits, such as middleware that delays the end of a response. */
    async wait() {
      await nextTurn().then(() => begun.open());
      await over.opened.then(() => nextTurn());
    },
    /** Runs `act` once the wait has begun, in a turn of its own. The wait ends after that. */
    during(act: () => unknown) {
      void begun.opened.then(act).finally(over.open);
    },
  };
}

export type Pause = ReturnType<typeof pause>;
