// Watches a response that Express code can reach: for its end, and for calls after that.
import type { ServerResponse } from "node:http";
import { failCallback } from "../node/fence";

export interface Observer {
  /** Whether Express code has given the answer, and so may call `end` again as Node allows. */
  readonly isAnswered: boolean;
  beforeEnd(): void;
  /** `res.end` has been called, though middleware may be delaying the real end. */
  afterEnd(): void;
  complain(fault: string): void;
}

type Method = (...args: unknown[]) => unknown;

const GUARD = Symbol("guard");
type Guarded = ServerResponse & {
  [GUARD]?: { end: Method; observer: Observer; isWrapped: boolean };
};

export function guard(res: Guarded, observer: Observer): void {
  // If an earlier toExpress guards it already, that guard stays beneath this one.
  const { end } = res as { end: unknown };
  const isWrapped = Object.hasOwn(res, "end");
  res[GUARD] = { end: watched(res, end as Method, observer), observer, isWrapped };
  Object.defineProperty(res, "end", WATCHED_END);
  res.on("error", onError);
}

/** Whether middleware has replaced `res.end`. */
export function isEndWrapped(res: Guarded): boolean {
  return res[GUARD]?.isWrapped ?? false;
}

/** Such as a late write through a method that middleware has kept. It would end the process. */
function onError(this: Guarded, { message }: Error): void {
  this[GUARD]?.observer.complain(`a call on res failed: ${message}`);
}

/** Middleware replaces `res.end`, so each replacement is watched too. */
const WATCHED_END: PropertyDescriptor & ThisType<Required<Guarded>> = {
  configurable: true,
  get(): Method {
    return this[GUARD].end;
  },
  set(end: Method): void {
    this[GUARD].isWrapped = true;
    this[GUARD].end = watched(this, end, this[GUARD].observer);
  },
};

function watched(res: ServerResponse, end: Method, observer: Observer): Method {
  return (...args) => {
    const hasChunk = Boolean(args[0]) && typeof args[0] !== "function";
    if (res.writableEnded && (hasChunk || !observer.isAnswered)) return drop.apply(res, args);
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
  const methods = res as unknown as Record<string, unknown>;
  if (res.writableEnded) methods.write = dropWrite;
  if (!res.headersSent) return;
  methods.writeHead = methods.setHeader = methods.setHeaders = drop;
  methods.appendHeader = methods.removeHeader = drop;
}

export const LATE_CALL =
  "dropped a call on res that came after the response had ended; is an await missing?";

function drop(this: Guarded, ...args: unknown[]): unknown {
  this[GUARD]?.observer.complain(LATE_CALL);
  failCallback(args);
  return this;
}

function dropWrite(this: Guarded, ...args: unknown[]): boolean {
  drop.apply(this, args);
  return false;
}
