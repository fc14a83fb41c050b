// A client that sends `Expect: 100-continue` waits to be asked for its body.
import type { IncomingMessage, ServerResponse } from "node:http";
import { setImmediate } from "../core/internal/real-timers";
import { type Method, pastFence } from "../node/fence";
import { onFirstRead } from "../node/upload";
import { sendContinue } from "./internals";

/**
 * As in Go, asks only when something begins to read. But nothing can be asked behind a response's
 * head, so it also asks if the head is to leave while a read may still come. Writes wait for one
 * turn of the event loop, so that a refusal of any length can end without asking.
 */
export function askForBodyWhenNeeded(req: IncomingMessage, res: ServerResponse): void {
  const methods = res as unknown as Record<"write" | "end" | "flushHeaders", Method>;
  const { write, end, flushHeaders } = methods;
  let waiting: [chunk: Buffer, rest: unknown[]][] | undefined = [];
  const settle = (isWanted: boolean): void => {
    if (waiting && isWanted) pastFence(res, () => sendContinue(res));
    for (const [chunk, rest] of waiting ?? []) write.call(res, chunk, ...rest);
    waiting = undefined;
  };

  onFirstRead(req, () => settle(true));
  methods.flushHeaders = () => (settle(true), flushHeaders.call(res));
  methods.end = (...args) => (settle(false), end.apply(res, args));
  methods.write = (chunk, ...rest) => {
    if (!waiting) return write.call(res, chunk, ...rest);
    // What is wrong with a call must be thrown now, to its caller.
    const bytes = Buffer.from(chunk as string, rest[0] as BufferEncoding);
    if (!res.headersSent) res.writeHead(res.statusCode);
    if (waiting.push([bytes, rest.filter((arg) => typeof arg === "function")]) === 1) {
      setImmediate(settle, true);
    }
    return true;
  };
}
