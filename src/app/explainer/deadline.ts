// One deadline bounds the explainer's time, so no step has to be fast for every paste.
import { runInNewContext } from "node:vm";
import { Refusal } from "./reading";

/** Runs synchronous work, and throws a Refusal if it is not done after `ms`. */
export function withinDeadline<T>(ms: number, work: () => T): T {
  // Work that is stopped runs no `finally`, and a mux changes this while it registers a pattern.
  const { stackTraceLimit } = Error;
  try {
    return runInNewContext("work()", { work }, { timeout: ms }) as T;
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw thrown;
    Error.stackTraceLimit = stackTraceLimit;
    throw new Refusal(
      `The explainer stopped after ${ms / 1000} s, which is its limit. Paste only the routes and the call that serves them.`,
    );
  }
}
