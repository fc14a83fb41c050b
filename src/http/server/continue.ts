// A client that sends `Expect: 100-continue` waits to be asked for its body.
import type { IncomingMessage, ServerResponse } from "node:http";
import { type Method, pastFence } from "../node/fence";
import { onFirstRead } from "../node/upload";
import { sendContinue } from "./internals";

/**
 * As in Go, asks when something begins to read. But nothing can be asked behind a response's head,
 * so it also asks if the head is to leave while a read may still come: at a flush, and at a write
 * whose status is below 300. A refusal of any length ends without asking.
 */
export function askForBodyWhenNeeded(req: IncomingMessage, res: ServerResponse): void {
  const methods = res as unknown as Record<"write" | "end" | "flushHeaders", Method>;
  let canAsk = true;
  const ask = (): void => {
    if (canAsk) pastFence(res, () => sendContinue(res));
    canAsk = false;
  };
  const beforeHeadLeaves = (name: keyof typeof methods, mayStillRead: () => boolean): void => {
    const method = methods[name];
    methods[name] = (...args) => {
      if (mayStillRead()) ask();
      const result = method.apply(res, args);
      canAsk = false;
      return result;
    };
  };

  onFirstRead(req, ask);
  beforeHeadLeaves("flushHeaders", () => true);
  beforeHeadLeaves("write", () => res.statusCode < 300);
  beforeHeadLeaves("end", () => false);
}
