import { type Handler, HandlerFunc } from "../core/handler";
import { assertAmount } from "../core/internal/arguments";
import { assertHandler } from "../core/internal/mistakes";

/**
 * Limits every read of the body to `bytes`, in place of the default limits, so it can raise them
 * too. A read past it fails with a 413 BodyError. Where these are nested, the smallest counts.
 */
export function maxBytesHandler(handler: Handler, bytes: number): Handler {
  assertHandler(handler, "maxBytesHandler");
  assertAmount(bytes, "maxBytesHandler: bytes");
  return HandlerFunc((w, r) => {
    const body = r.rawBody;
    body.limit = Math.min(bytes, body.limit ?? Infinity);
    return handler.serveHTTP(w, r);
  });
}
