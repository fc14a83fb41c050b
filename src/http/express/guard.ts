// Watches a response that Express code can reach: for its end, and for calls after that.
import type { ServerResponse } from "node:http";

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
  this[GUARD]?.observer.complain(`a call on res failed: ${message}`);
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

/** For a response that is being broken off. Anything more could make it look whole. */
export function sealAll(res: Guarded): void {
  const guarded = res[GUARD];
  if (!guarded) return;
  seal(res);
  res.write = dropWrite;
  guarded.end = drop;
}

function drop(this: Guarded, ...args: unknown[]): unknown {
  const fault = "dropped a call on res that came after the response had ended";
  this[GUARD]?.observer.complain(`${fault}; is an await missing?`);
  const callback = args.at(-1);
  if (typeof callback === "function") process.nextTick(callback, new Error(fault));
  return this;
}

function dropWrite(this: Guarded, ...args: unknown[]): boolean {
  drop.apply(this, args);
  return false;
}
