// Watches a response that Express code can reach: for its end, and for calls after that.
import type { ServerResponse } from "node:http";
import { dropCall, HEADERS, type Method } from "../node/fence";

export interface Observer {
  /** Whether Express code has given the answer, and so may call `end` again as Node allows. */
  readonly isAnswered: boolean;
  /** Whether middleware has replaced `res.end`. */
  isEndWrapped: boolean;
  beforeEnd(): void;
  /** `res.end` has been called, though middleware may be delaying the real end. */
  afterEnd(): void;
  complain(fault: string): void;
}

const WATCH = Symbol("watch");
type Watched = ServerResponse & { [WATCH]?: { end: Method; observer: Observer } };

export function watchEnd(res: Watched, observer: Observer): void {
  // If an earlier toExpress watches it already, that watch stays beneath this one.
  const { end } = res as { end: unknown };
  observer.isEndWrapped = Object.hasOwn(res, "end");
  res[WATCH] = { end: watched(res, end as Method, observer), observer };
  // If middleware has defined `end` for good, only this one can be watched, and no later one.
  if (!Reflect.defineProperty(res, "end", WATCHED_END)) Reflect.set(res, "end", res[WATCH].end);
  res.on("error", onError);
}

/** Such as a late write through a method that middleware has kept. It would end the process. */
function onError(this: Watched, { message }: Error): void {
  this[WATCH]?.observer.complain(`a call on res failed: ${message}`);
}

/** Middleware replaces `res.end`, so each replacement is watched too. */
const WATCHED_END: PropertyDescriptor & ThisType<Required<Watched>> = {
  configurable: true,
  get(): Method {
    return this[WATCH].end;
  },
  set(end: Method): void {
    this[WATCH].observer.isEndWrapped = true;
    this[WATCH].end = watched(this, end, this[WATCH].observer);
  },
};

function watched(res: ServerResponse, end: Method, observer: Observer): Method {
  return (...args) => {
    const hasChunk = Boolean(args[0]) && typeof args[0] !== "function";
    if (res.writableEnded && (hasChunk || !observer.isAnswered)) return drop(res, "end", args);
    observer.beforeEnd();
    const result = end.apply(res, args);
    observer.afterEnd();
    seal(res);
    return result;
  };
}

/**
 * From now on, the calls that Node would refuse are dropped and logged. It takes away nothing that
 * still works, since middleware that delays the end may have a head or a footer to send.
 */
export function seal(res: ServerResponse): void {
  // Reflect.set does not throw if middleware has made a method read-only.
  if (res.writableEnded) Reflect.set(res, "write", DROP_WRITE);
  if (res.headersSent) for (const [name, method] of DROP_HEAD) Reflect.set(res, name, method);
}

export const LATE_CALL =
  "dropped a call on res that came after the response had ended; is an await missing?";

const DROP_WRITE = dropping("write");
const DROP_HEAD = ["writeHead", ...HEADERS].map((name) => [name, dropping(name)] as const);

function dropping(name: string): Method {
  return function (this: Watched, ...args) {
    return drop(this, name, args);
  };
}

function drop(res: Watched, name: string, args: unknown[]): unknown {
  res[WATCH]?.observer.complain(LATE_CALL);
  return dropCall(res, name, args);
}
