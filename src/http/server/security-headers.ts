import type { RequestHandler } from "express";
import helmet, { type HelmetOptions } from "helmet";
import { IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import { ResponseFields } from "../core/fields";
import { Header } from "../core/header";

// upgrade-insecure-requests would break plain-HTTP localhost in Safari.
const DEFAULTS = { contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } };

/**
 * Helmet's headers, worked out once. If the options hold a function, such as one that makes a
 * nonce, they vary by request, and the result is helmet's middleware instead.
 */
export function securityHeaders(options: HelmetOptions | false = {}): Header | RequestHandler {
  if (options === false) return new Header();
  const middleware = helmet({ ...DEFAULTS, ...options });
  if (holdsFunction(options)) return middleware;

  const res = new ServerResponse(new IncomingMessage(new Socket()));
  middleware(res.req, res, (fault) => {
    if (fault) throw fault as Error;
  });
  return new Header(new ResponseFields(res).copy());
}

function holdsFunction(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "function";
  const items = Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.values(value);
  return items.some(holdsFunction);
}
