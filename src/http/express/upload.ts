import type { ServerResponse } from "node:http";
import { Socket } from "node:net";
import { hasBody } from "./incoming";

const MAX_DISCARDED_BYTES = 256 * 1024;
const LINGER_MS = 2000;

/** Throws away an upload that the handler left unread, without losing the response over it. */
export function discardUpload(res: ServerResponse, exceededLimit: boolean): void {
  const { req } = res;
  if (!hasBody(req) || req.readableEnded) return;
  const length = Number(req.headers["content-length"]);
  // A reader that stopped halfway would keep the request paused, and with it the connection.
  res.once("finish", () => req.removeAllListeners("readable").resume());
  if (req.complete) return;
  if (exceededLimit || length > MAX_DISCARDED_BYTES) res.shouldKeepAlive = false;

  // Closing with data unread sends a reset, which can overtake the response. So, when Node comes
  // to close, stop sending but read on for a while.
  const { socket } = req;
  const close = (): void => {
    Socket.prototype.destroySoon.call(socket);
  };
  socket.destroySoon = () => {
    if (req.complete) {
      close();
      return;
    }
    socket.end();
    req.once("end", close);
    setTimeout(close, LINGER_MS).unref();
  };
}
