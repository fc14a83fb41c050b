// Not AbortSignal.any. Its result stays in memory for good once it has a listener, and on Node 20
// it lets the collector take a timeout that has yet to fire.
import { setMaxListeners } from "node:events";

type Follower = WeakRef<AbortController>;
type Departure = [WeakRef<AbortSignal>, Followers, Follower];

/** One listener on a signal, however many follow it. */
class Followers extends Set<Follower> {
  handleEvent({ target }: Event): void {
    for (const follower of this) follower.deref()?.abort((target as AbortSignal).reason);
  }
}

const followersOf = new WeakMap<AbortSignal, Followers>();
/** Whoever holds a joined signal thereby holds all that it needs in order to fire. */
const needsOf = new WeakMap<AbortSignal, unknown[]>();

// Weakly, since a signal's reason or its listeners may well hold the request, and so the follower.
const departed = new FinalizationRegistry<Departure>(([signal, followers, follower]) => {
  followers.delete(follower);
  if (followers.size === 0) signal.deref()?.removeEventListener("abort", followers);
});

/**
 * A signal that aborts with either. `own` belongs to the request and keeps the result alive.
 * `other` may outlive any number of requests, so it keeps nothing.
 */
export function joinSignals(own: AbortSignal, other: AbortSignal): AbortSignal {
  if (own.aborted) return own;
  if (other.aborted) return other;
  const controller = new AbortController();
  const { signal } = controller;
  needsOf.set(signal, [controller, own, other]);

  const abort = (): void => controller.abort(own.reason);
  setMaxListeners(0, own);
  own.addEventListener("abort", abort);
  signal.addEventListener("abort", () => own.removeEventListener("abort", abort));
  follow(other, controller);
  return signal;
}

function follow(signal: AbortSignal, controller: AbortController): void {
  const followers = followersOf.get(signal) ?? new Followers();
  followersOf.set(signal, followers);
  if (followers.size === 0) signal.addEventListener("abort", followers);
  const follower = new WeakRef(controller);
  followers.add(follower);
  departed.register(controller, [new WeakRef(signal), followers, follower]);
}

/** Whether `thrown` only reports `reason`, as an operation does that a signal has aborted. */
export function isCausedBy(thrown: unknown, reason: unknown): boolean {
  try {
    return thrown === reason || (thrown as Error).cause === reason;
  } catch {
    return false; // null, undefined, or a getter that throws
  }
}
