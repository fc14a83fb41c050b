// All that relies on what Node and Express leave undocumented. It is used only on objects that
// Server has made, and each function has a test in internals.test.ts.
import type { ErrorRequestHandler, Express, RequestHandler } from "express";
import { IncomingMessage, type ServerOptions, ServerResponse } from "node:http";
import { Socket } from "node:net";
import { setTimeout } from "../core/internal/real-timers";

type Last = [RequestHandler, ErrorRequestHandler];

const LINGER_MS = 2000;

/** A Connection header would not do: a handler can replace it, and Express code never looks. */
export function closeAfter(res: ServerResponse): void {
  res.shouldKeepAlive = false;
}

/** Whether the client, or `closeAfter`, has asked for the connection to close. */
export function willClose(res: ServerResponse): boolean {
  return !res.shouldKeepAlive;
}

/**
 * Node closes a connection through `destroySoon`. With an upload unread, that sends a reset, which
 * can overtake the response. So stop sending, but read on for a while.
 */
export function lingerAtClose(req: IncomingMessage, socket = req.socket): void {
  const close = (): void => Socket.prototype.destroySoon.call(socket);
  const linger = (): void => {
    if (req.complete) return close();
    socket.end();
    req.once("end", close);
    setTimeout(close, LINGER_MS).unref();
  };
  socket.destroySoon = linger;
  // Or the connection would keep the request, and with it the body.
  const isOurs = (): boolean => socket.destroySoon === linger;
  req.once("end", () => isOurs() && Reflect.deleteProperty(socket, "destroySoon"));
}

/** Node 24 refuses writeContinue once a head is settled, even if that has yet to leave. */
export function sendContinue(res: ServerResponse): void {
  const send = (socket: Socket): unknown => socket.write("HTTP/1.1 100 Continue\r\n\r\n");
  if (!res.headersSent) res.writeContinue();
  else if (res.socket) send(res.socket);
  else res.once("socket", send); // when its turn in a pipeline comes
}

/** The socket that a TLS socket wraps. */
export function beneath(socket: Socket): Socket | undefined {
  return (socket as { _parent?: Socket | null })._parent ?? undefined;
}

/** How much of a write the kernel has yet to take. No public count moves during one large write. */
export function queuedBytes(socket: Socket): number {
  const { _handle } = (beneath(socket) ?? socket) as { _handle?: { writeQueueSize?: number } };
  return _handle?.writeQueueSize ?? 0;
}

/**
 * Adds middleware that stays last, whatever is added afterwards; Express can only append.
 * The result tells whether anything has been added since.
 */
export function useLast(app: Express, ...last: Last): () => boolean {
  const { stack } = app.use(last).router;
  const { length } = stack;
  stack.push = (...layers) => {
    stack.splice(-last.length, 0, ...layers);
    return stack.length;
  };
  return () => stack.length > length;
}

/**
 * Express swaps the prototype of each request and response for its app's, which makes V8 drop its
 * fast paths for them. With these classes they have that prototype from the start.
 */
export function classesFor(app: Express): ServerOptions {
  class AppRequest extends IncomingMessage {}
  class AppResponse<Req extends IncomingMessage> extends ServerResponse<Req> {}
  app.request = Object.setPrototypeOf(AppRequest.prototype, app.request) as Express["request"];
  app.response = Object.setPrototypeOf(AppResponse.prototype, app.response) as Express["response"];
  return { IncomingMessage: AppRequest, ServerResponse: AppResponse };
}
