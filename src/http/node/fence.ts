// Keeps late code off a response that the layer has taken back or ended, until its real end.
//
// Late code and the middleware outside hold the same `res`. They differ in how they call it: late
// code looks a method up, while middleware runs inside the layer's own call, and later goes on with
// the methods that it kept when it wrapped them. So the fence is one more wrapper, around all the
// others. The layer passes it, and kept methods are behind it.
//
// But middleware that delays the end may look a method up too. So the fence is only as high as late
// code is likely, and it gives way where it cannot cover a member.
import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import { isUint8Array } from "node:util/types";
import { setTimeout } from "../core/internal/real-timers";
import { hangUp } from "./connection";

export type Method = (...args: unknown[]) => unknown;

export type Height =
  | "down"
  /** After an empty answer. It stops bytes that the declared length of 0 leaves no room for. */
  | "low"
  /** After a throw. It stops another answer, but not a change to a head that has yet to leave. */
  | "middle"
  /** After a timeout or a cut, when late code is certain. It stops all. */
  | "high";

const BODY = ["write", "end"];
export const HEADERS = ["setHeader", "setHeaders", "appendHeader", "removeHeader"];
const OTHERS = `statusCode statusMessage writeHead flushHeaders addTrailers destroy
  writeContinue writeEarlyHints writeProcessing`.split(/\s+/);
/** It is never refused. But compression replaces it, and would then keep the wire's listener. */
const LISTEN = "on";

/** How long middleware gets to end a response, after an `end` that may have been its own. */
const PATIENCE_MS = 5000;

const raised = new WeakMap<object, Fence>();

/** Makes a call of the layer's own on `res`. */
export function pastFence<T>(res: object, call: () => T): T {
  const fence = raised.get(res);
  return fence ? fence.pass(call) : call();
}

/** Drops a call of `res[name]`: tells its callback, if it has one, and gives the call's result. */
export function dropCall(res: ServerResponse, name: string, args: unknown[]): unknown {
  const callback = args.at(-1);
  if (typeof callback === "function") process.nextTick(callback, new Error("the response is over"));
  return name === "write" ? false : res;
}

export class Fence {
  height: Height = "down";
  /** The Content-Length in the layer's head, or "". Undefined until it has given `res` one. */
  length: string | undefined;
  /** How many reasons there are, at this moment, to let every call through. */
  #passes = 0;
  /** Set once the layer has called `res.end`, which middleware may be delaying. */
  #ending: { chunk?: string | Buffer; status?: number; headers?: OutgoingHttpHeaders } | undefined;

  constructor(
    private readonly res: ServerResponse,
    private readonly onDrop: () => void,
  ) {}

  raise(height: Height): void {
    if (height === "down" || this.height === height || this.height === "high") return;
    const names = height === "low" ? BODY : [...BODY, ...HEADERS, ...OTHERS, LISTEN];
    for (const name of names) this.pass(() => this.#cover(name));
    this.height = height;
    raised.set(this.res, this);
    this.#noteHead();
    // An upload that is piped to a closed fence would stall, and the next request behind it.
    const { res } = this;
    res.on("unpipe", (source) => source === res.req && res.req.resume());
    res.on("pipe", () => process.nextTick(() => this.#refuseStream()));
  }

  pass<T>(call: () => T): T {
    this.#passes++;
    try {
      return call();
    } finally {
      this.#passes--;
    }
  }

  /** Lets the code that is running pass, until it waits for I/O or a timer. */
  passForNow(): void {
    this.#passes++;
    process.nextTick(() => this.#passes--);
  }

  /** The layer's own `res.end`. */
  end(chunk?: string | Buffer): void {
    this.#ending = { chunk };
    this.pass(() => (chunk ? this.res.end(chunk, "latin1") : this.res.end()));
    if (this.height !== "down") this.#noteHead();
  }

  get #isOpen(): boolean {
    return this.#passes > 0 || this.height === "down";
  }

  /** Whether a change to the head may be the work of middleware that is holding it back. */
  get #isHeadOpen(): boolean {
    return this.height === "middle" && !this.res.headersSent;
  }

  #cover(name: string): void {
    const { res } = this;
    const behind = memberOf(res, name);
    /** Whether code has looked the gate up and not called it, as it does in order to wrap it. */
    let isTaken = false;
    const gate: Method = (...args) => {
      isTaken = false;
      if (!this.#admits(name, args)) return this.#drop(name, args);
      return this.pass(() => (behind.get() as Method).apply(res, args));
    };

    // Not Object.defineProperty, which throws if middleware has fixed the member.
    Reflect.defineProperty(res, name, {
      configurable: true,
      get: () => {
        const value = behind.get();
        if (this.#isOpen || typeof value !== "function") return value;
        isTaken = true;
        return gate;
      },
      set: (value: unknown) => {
        // Middleware that delays the end may put the real method back, and then look it up.
        const isPutBack = this.#ending && typeof value === "function" && !isTaken;
        isTaken = false;
        if (this.#ending && BODY.includes(name)) {
          Reflect.defineProperty(res, name, { value, writable: true });
        } else if (this.#isOpen || this.#isHeadOpen || isPutBack) {
          behind.set(value);
        }
      },
    });
  }

  #admits(name: string, [first, ...rest]: unknown[]): boolean {
    const { res } = this;
    if (this.#isOpen || name === LISTEN) return true;
    if (name === "destroy") return res.req.socket.destroyed;
    if (name === "writeHead") {
      // Node looks this one up, when middleware passes on the layer's first bytes.
      const isLayers = this.length !== undefined && first === res.statusCode;
      return isLayers && (!rest[0] || this.#isHeadOpen);
    }
    if (!this.#ending || res.writableEnded) return false;
    if (BODY.includes(name)) return this.#admitsBytes(name, toBuffer(first));
    if (!HEADERS.includes(name)) return false;
    // After a timeout, it counts only if the head leaves at once, which late code cannot bring about.
    // After a throw, that holds only for a length, since a wrong one would spoil the next response.
    process.nextTick(() =>
      this.height === "high" ? this.#restoreHead() : this.#forgetNewLength(),
    );
    return !res.headersSent;
  }

  #admitsBytes(name: string, bytes: Buffer): boolean {
    if (this.height === "low") {
      // Middleware that gives an empty answer a body has to change its length first.
      const hasRoom = name === "write" && String(this.res.getHeader("Content-Length")) !== "0";
      return bytes.length === 0 || this.length !== "0" || hasRoom;
    }
    // The layer's own bytes can only come from middleware. A bare end could come from anyone.
    if (bytes.length === 0) return name === "write";
    return bytes.equals(toBuffer(this.#ending?.chunk));
  }

  #drop(name: string, args: unknown[]): unknown {
    const { res } = this;
    const { socket } = res.req;
    this.onDrop();
    this.#restoreHead();
    // If that call was the middleware's own after all, the client must not wait for ever:
    // neither for an end that was dropped, nor for the bytes that are missing before one.
    if (this.#ending && !res.writableEnded) {
      const cutIfOpen = (): unknown => res.writableEnded || socket.destroy();
      if (name === "end") setTimeout(cutIfOpen, PATIENCE_MS).unref();
      if (name === "write") process.nextTick(() => res.writableEnded && hangUp(socket));
    }
    return dropCall(res, name, args);
  }

  /** A stream may be slow to write, and the head must not leave with the stream's headers by then. */
  #refuseStream(): void {
    const { res } = this;
    if (this.#isOpen) return;
    res.req.unpipe(res);
    // Behind a low fence, or once `write` has been put back, it may be the middleware's own stream.
    const isWriteCovered = Object.getOwnPropertyDescriptor(res, "write")?.get !== undefined;
    if (isWriteCovered && this.height !== "low") this.#restoreHead();
  }

  #noteHead(): void {
    const { res } = this;
    if (!this.#ending || res.headersSent) return;
    const headers = res.getHeaders();
    // appendHeader adds to a header's list in place.
    for (const [name, value] of Object.entries(headers)) {
      if (Array.isArray(value)) headers[name] = [...value];
    }
    Object.assign(this.#ending, { status: res.statusCode, headers });
  }

  /** A length that was changed may have been right, so Node is left to frame the body. */
  #forgetNewLength(): void {
    const { res } = this;
    if (res.headersSent || String(res.getHeader("Content-Length") ?? "") === this.length) return;
    this.pass(() => res.removeHeader("Content-Length"));
  }

  /** Undoes the changes to a head that middleware is holding back. */
  #restoreHead(): void {
    const { res } = this;
    const { status = 0, headers } = this.#ending ?? {};
    if (!headers || res.headersSent) return;
    res.statusCode = status;
    for (const name of Object.keys({ ...headers, ...res.getHeaders() })) {
      const value = name === "content-length" ? undefined : headers[name]; // as in #forgetNewLength
      if (String(res.getHeader(name)) === String(headers[name])) continue;
      this.pass(() => (value === undefined ? res.removeHeader(name) : res.setHeader(name, value)));
      this.onDrop();
    }
  }
}

interface Member {
  get(): unknown;
  set(value: unknown): void;
}

/** What `res[name]` is now. If middleware has given it a getter and a setter, those still run. */
function memberOf(res: ServerResponse, name: string): Member {
  const own = Object.getOwnPropertyDescriptor(res, name);
  if (own?.get && own.set) return { get: own.get.bind(res), set: own.set.bind(res) };
  let value = Reflect.get(res, name) as unknown;
  return { get: () => value, set: (given) => (value = given) };
}

/** The bytes in the first argument of `write` or `end`, which may also be a callback or missing. */
function toBuffer(chunk: unknown): Buffer {
  return typeof chunk === "string" || isUint8Array(chunk) ? Buffer.from(chunk) : Buffer.alloc(0);
}
