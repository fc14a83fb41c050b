// Watches a response that Express code can reach: for its end, and for calls after that.
import type { Response } from "express";
import type { ServerResponse } from "node:http";

export interface Observer {
  /** `res.end` has been called, though middleware may be delaying the real end. */
  onEnd(): void;
  onLateCall(fault: string): void;
}

type Method = (...args: unknown[]) => unknown;

const GUARD = Symbol("guard");
type Guarded = ServerResponse & { [GUARD]?: { end: Method; observer: Observer } };

export function guard(res: Guarded, observer: Observer): void {
  // If an earlier toExpress guards it already, that guard stays beneath this one.
  const { end } = res as { end: unknown };
  res[GUARD] = { end: watched(res, end as Method, observer), observer };
  Object.defineProperty(res, "end", WATCHED_END);
  res.on("error", onError);
}

/** Such as a late write through a method that middleware has kept. It would end the process. */
function onError(this: Guarded, { message }: Error): void {
  this[GUARD]?.observer.onLateCall(`a call on res failed: ${message}`);
}

/** Middleware replaces `res.end`, so each replacement is watched too. */
const WATCHED_END: PropertyDescriptor & ThisType<Required<Guarded>> = {
  configurable: true,
  get(): Method {
    return this[GUARD].end;
  },
  set(end: Method): void {
    this[GUARD].end = watched(this, end, this[GUARD].observer);
  },
};

function watched(res: ServerResponse, end: Method, observer: Observer): Method {
  return (...args) => {
    if (res.writableEnded) return drop.apply(res, args);
    const result = end.apply(res, args);
    observer.onEnd();
    // Middleware that holds back the head as well will still need the real methods.
    if (res.headersSent) seal(res);
    else res.once("finish", () => seal(res));
    return result;
  };
}

/** Calls back when `res` is told to give an answer that comes later, with no callback to await. */
export function onDeferredAnswer(res: Response, callback: () => void): void {
  for (const name of ["render", "sendFile"] as const) {
    const method = res[name].bind(res) as Method;
    res[name] = (...args: unknown[]): void => {
      method(...args);
      if (typeof args.at(-1) !== "function") callback();
    };
  }
}

/** From now on, the calls that would throw or spoil the connection are dropped and logged. */
export function seal(res: ServerResponse): void {
  const methods = res as unknown as Record<string, unknown>;
  methods.writeHead = methods.setHeader = methods.setHeaders = drop;
  methods.appendHeader = methods.removeHeader = drop;
  methods.write = dropWrite;
}

function drop(this: Guarded, ...args: unknown[]): unknown {
  const fault = "dropped a call on res that came after the response had ended";
  this[GUARD]?.observer.onLateCall(`${fault}; is an await missing?`);
  const callback = args.at(-1);
  if (typeof callback === "function") process.nextTick(callback, new Error(fault));
  return this;
}

function dropWrite(this: Guarded, ...args: unknown[]): boolean {
  drop.apply(this, args);
  return false;
}
