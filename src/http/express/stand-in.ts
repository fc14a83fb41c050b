import type { IncomingMessage } from "node:http";
import type { Readable } from "node:stream";

/**
 * `req` with `body` as its stream. Node's request can be read only once, and knows no limit, so
 * Express code gets this if the layer has read, replaced or limited the body. All else that is
 * read from it or set on it reaches the real `req`.
 */
export function standIn<Req extends IncomingMessage>(req: Req, body: Readable): Req {
  const isStreams = (key: string | symbol): boolean => key in body && !(key in Object.prototype);
  const proxy: Req = new Proxy(req, {
    get(target, key, receiver): unknown {
      if (key === "complete") return target.complete || !body.readable;
      if (!isStreams(key)) return Reflect.get(target, key, receiver);
      const member: unknown = Reflect.get(body, key);
      if (typeof member !== "function") return member;
      return (...args: unknown[]) => {
        const result: unknown = Reflect.apply(member, body, args);
        return result === body ? proxy : result;
      };
    },
    set: (target, key, value) => Reflect.set(isStreams(key) ? body : target, key, value),
  });
  return proxy;
}
