// What Server does with an upload that nobody wants.
import type { IncomingMessage, ServerResponse } from "node:http";
import { closeAfter, lingerAtClose, willClose } from "./internals";

/** More than this is not worth receiving to keep its connection. */
const MAX_DISCARDED_BYTES = 256 * 1024;

/** Asked as the head is sent, so that it can tell the client, and again as the response ends. */
export function mustClose(res: ServerResponse, unwantedBytes: number): boolean {
  if (unwantedBytes > MAX_DISCARDED_BYTES) closeAfter(res);
  return willClose(res);
}

/** Sees to the part of a body that arrives after its response has been sent. */
export function watchUpload(req: IncomingMessage, res: ServerResponse): void {
  const { socket } = req;
  const isChunked = req.headers["transfer-encoding"] !== undefined;
  if (!isChunked && req.headers["content-length"] === undefined) return;
  // Ahead of Node's own listener, which may close the connection, and discards without counting.
  res.prependListener("finish", () => {
    if (req.complete) return;
    lingerAtClose(req, socket);
    // Node goes by what the head said, and that may have left before the upload was given up.
    if (willClose(res)) return socket.destroySoon();
    if (!isChunked) return;
    let discarded = 0;
    req.on("data", (chunk: Buffer) => {
      const isWanted = req.listenerCount("data") + req.listenerCount("readable") > 1;
      if (!isWanted) discarded += chunk.length;
      if (discarded > MAX_DISCARDED_BYTES && !socket.writableEnded) socket.destroySoon();
    });
  });
}
