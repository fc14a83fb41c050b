// Node's request can be read only once, and knows no limit. So if the layer has read, replaced or
// limited the body, Express code gets a stand-in: the same `req`, with another stream.
import { EventEmitter } from "node:events";
import { finished, Readable } from "node:stream";
import type { Body } from "../core/internal/body";
import { ignore } from "../core/internal/log";
import { type Connected, onDisconnect, whyClosed } from "../node/connection";
import { onFirstRead } from "../node/upload";
import { parsedBody } from "./parsed-body";

/** Any other event, such as `timeout`, is the real request's. */
const STREAM_EVENTS = ["aborted", "close", "data", "end", "error", "pause", "readable", "resume"];

/** Helpers that every Readable has, and that work through any. Middleware reuses their names. */
const HELPERS =
  /^(compose|drop|every|filter|find|flatMap|forEach|map|reduce|some|take|toArray|wrap)$/;

export function standIn<Req extends object>(real: Connected & { req: Req }, body: Body): Req {
  const { req, res } = real;
  const own = new BodyStream(real, body);
  // An Express app sets res.req to what it is given, and Node must find its own request there.
  const nodesOwn = res.req;
  Object.defineProperty(res, "req", { configurable: true, get: () => nodesOwn, set: ignore });

  const stream = (): Readable => (!own.isLent && body.isSpent ? body.stream() : own);
  const isStreams = (key: string | symbol): boolean =>
    key in own && !(key in Object.prototype) && !HELPERS.test(String(key));
  const call = (key: string | symbol, member: () => unknown, args: unknown[]): unknown => {
    const [event] = args;
    const isOtherEvent =
      key in EventEmitter.prototype && typeof event === "string" && !STREAM_EVENTS.includes(event);
    // As on Node's own, this takes the connection along, unless the body has been read.
    if (key === "destroy" && !stream().readableEnded) req.socket?.destroy(event as Error);
    const target = isOtherEvent ? req : stream();
    const result: unknown = Reflect.apply(member, target, args);
    return result === target ? proxy : result;
  };
  const proxy: Req = new Proxy(req, {
    get(target, key, receiver): unknown {
      if (key === "complete") return target.complete || !stream().readable;
      if (!isStreams(key)) return Reflect.get(target, key, receiver);
      const member: unknown = Reflect.get(stream(), key);
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => call(key, member as () => unknown, args);
    },
    set: (target, key, value) => Reflect.set(isStreams(key) ? own : target, key, value),
  });
  return proxy;
}

/** The body, with the life that Node gives a request's stream. It takes nothing until it is read. */
class BodyStream extends Readable {
  readonly #lend: () => Readable;
  #source: Readable | undefined;

  constructor({ req, res, socket }: Connected, body: Body) {
    super();
    this.#lend = () => body.lend(() => parsedBody(req));
    this.on("error", ignore);
    onFirstRead(this, () => this.#borrow());
    res.once("finish", () => this.#discardIfUnread());
    onDisconnect(res, socket, () => this.#abort(whyClosed(socket)));
  }

  get isLent(): boolean {
    return this.#source !== undefined;
  }

  override _read(): void {
    this.#borrow().resume();
  }

  #borrow(): Readable {
    if (this.#source) return this.#source;
    const source = (this.#source = this.#lend());
    source.on("data", (chunk) => this.push(chunk) || source.pause()).read(0);
    finished(source, (fault) => (fault ? this.destroy(fault) : this.push(null)));
    return source;
  }

  #discardIfUnread(): void {
    if (this.#source) return;
    this.#source = Readable.from([]);
    this.push(null);
    this.resume();
  }

  #abort(cause: Error): void {
    if (this.destroyed) return;
    this.emit("aborted");
    this.destroy(Object.assign(new Error("aborted", { cause }), { code: "ECONNRESET" }));
  }
}
