// Keeps late code off a response that the layer has taken back, or has ended.
//
// Late code and the middleware outside hold the same `res`. They differ in how they call it: late
// code looks a method up, while middleware runs inside the layer's own call, and later goes on with
// the methods that it kept when it wrapped them. So the fence is one more wrapper, around all the
// others. The layer passes it, and kept methods are behind it.
import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { setTimeout } from "../core/internal/real-timers";

export type Method = (...args: unknown[]) => unknown;

const BODY = ["write", "end"];
const HEADERS = ["setHeader", "setHeaders", "appendHeader", "removeHeader"];
const OTHERS = `statusCode statusMessage writeHead flushHeaders addTrailers destroy on
  writeContinue writeEarlyHints writeProcessing`.split(/\s+/);

/** How long middleware gets to end a response, after an `end` that may have been its own. */
const PATIENCE_MS = 5000;

const raised = new WeakMap<object, Fence>();

/** Makes a call of the layer's own on `res`. */
export function pastFence<T>(res: object, call: () => T): T {
  const fence = raised.get(res);
  return fence ? fence.pass(call) : call();
}

/** Tells the callback of a call that has been dropped, if it has one. */
export function failCallback(args: unknown[]): void {
  const callback = args.at(-1);
  if (typeof callback === "function") process.nextTick(callback, new Error("the response is over"));
}

export class Fence {
  /** A low fence stops only bytes that cannot belong to the layer's answer. A high one stops all. */
  height: "down" | "low" | "high" = "down";
  /** The Content-Length in the layer's head, or "". Undefined until it has given `res` one. */
  length: string | undefined;
  #isPassing = false;
  /** Set once the layer has called `res.end`, which middleware may be delaying. */
  #ending: { chunk: unknown; status?: number; headers?: OutgoingHttpHeaders } | undefined;

  constructor(
    private readonly res: ServerResponse,
    private readonly onDrop: () => void,
  ) {}

  raise(height: "low" | "high"): void {
    if (this.height === height || this.height === "high") return;
    const names = height === "low" ? BODY : [...BODY, ...HEADERS, ...OTHERS];
    for (const name of names) this.#cover(name);
    this.height = height;
    raised.set(this.res, this);
    this.#noteHead();
    // An upload that is piped to a closed fence would stall, and the next request behind it.
    const { req } = this.res;
    this.res.on("unpipe", (source) => source === req && req.resume());
    this.res.on("pipe", () => process.nextTick(() => this.#isOpen || req.unpipe(this.res)));
    req.unpipe(this.res);
  }

  pass<T>(call: () => T): T {
    const wasPassing = this.#isPassing;
    this.#isPassing = true;
    try {
      return call();
    } finally {
      this.#isPassing = wasPassing;
    }
  }

  /** The layer's own `res.end`. */
  end(chunk?: string | Buffer): void {
    this.#ending = { chunk };
    this.pass(() => (chunk ? this.res.end(chunk, "latin1") : this.res.end()));
    if (this.height !== "down") this.#noteHead();
  }

  get #isOpen(): boolean {
    return this.#isPassing || this.height === "down";
  }

  #cover(name: string): void {
    const { res } = this;
    let behind: unknown = this.pass(() => Reflect.get(res, name) as unknown);
    const gate: Method = (...args) => {
      if (this.#admits(name, args)) return this.pass(() => (behind as Method).apply(res, args));
      this.onDrop();
      this.#restoreHead();
      // If that was the middleware's own end after all, the client must not wait for ever.
      if (name === "end" && this.#ending) {
        setTimeout(() => res.writableEnded || res.req.socket.destroy(), PATIENCE_MS).unref();
      }
      failCallback(args);
      return name === "write" ? false : res;
    };
    Object.defineProperty(res, name, {
      configurable: true,
      get: () => (this.#isOpen || typeof behind !== "function" ? behind : gate),
      set: (value: unknown) => {
        // Middleware that delays the end may put the real method back, and then look it up.
        if (this.#ending && BODY.includes(name)) {
          Object.defineProperty(res, name, { value, writable: true });
        } else if (this.#isOpen) behind = value;
      },
    });
  }

  #admits(name: string, [first, ...rest]: unknown[]): boolean {
    const { res, length } = this;
    if (this.#isOpen || name === "on") return true;
    if (name === "destroy") return res.req.socket.destroyed;
    // Node looks this one up, when middleware passes on the layer's first bytes.
    if (name === "writeHead") return length !== undefined && first === res.statusCode && !rest[0];
    if (!this.#ending || res.writableEnded) return false;
    if (HEADERS.includes(name)) {
      // It counts if the head leaves at once, which only middleware can bring about.
      process.nextTick(() => this.#restoreHead());
      return !res.headersSent;
    }
    if (!BODY.includes(name)) return false;
    // The layer's own bytes can only come from middleware. A bare end could come from anyone.
    if (first ? first === this.#ending.chunk : this.height === "low") return true;
    // Middleware that adds to a body has to change its length first.
    const isFixed = length === "0" || String(res.getHeader("Content-Length")) === length;
    return this.height === "low" && !isFixed;
  }

  #noteHead(): void {
    const { res } = this;
    if (!this.#ending || res.headersSent) return;
    this.#ending.status = res.statusCode;
    this.#ending.headers = structuredClone({ ...res.getHeaders() });
  }

  /** Undoes the changes to a head that middleware is holding back. */
  #restoreHead(): void {
    const { res } = this;
    const { status = 0, headers } = this.#ending ?? {};
    if (!headers || res.headersSent) return;
    res.statusCode = status;
    for (const name of Object.keys({ ...headers, ...res.getHeaders() })) {
      // A length that was changed may have been right, so Node is left to frame the body.
      const value = name === "content-length" ? undefined : headers[name];
      if (String(res.getHeader(name)) === String(headers[name])) continue;
      this.pass(() => (value === undefined ? res.removeHeader(name) : res.setHeader(name, value)));
      this.onDrop();
    }
  }
}
