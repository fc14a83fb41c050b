import type { RequestHandler } from "express";
import helmet, { type HelmetOptions } from "helmet";
import { IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import { Header } from "../core/header";
import { ResponseFields } from "../node/live-fields";

// upgrade-insecure-requests would break plain-HTTP localhost in Safari.
const DEFAULTS = { contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } };

export interface Security {
  middleware: RequestHandler;
  /** Its headers, worked out once. Undefined if a function in the options makes them vary. */
  fixed: Header | undefined;
}

export function securityHeaders(options: HelmetOptions | false = {}): Security {
  if (options === false) return { middleware: (_req, _res, next) => next(), fixed: new Header() };
  const middleware = helmet({ ...DEFAULTS, ...options });
  if (holdsFunction(options)) return { middleware, fixed: undefined };

  const res = new ServerResponse(new IncomingMessage(new Socket()));
  middleware(res.req, res, (fault) => {
    if (fault) throw fault as Error;
  });
  return { middleware, fixed: new Header(new ResponseFields(res).copy()) };
}

function holdsFunction(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return typeof value === "function";
  const items = Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.values(value);
  return items.some(holdsFunction);
}
