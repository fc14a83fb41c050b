import type { NextFunction, Request as ExpressRequest, Response as ExpressResponse } from "express";
import type { Handler } from "../core/handler";
import type { Header } from "../core/header";
import { describeThrown, type ErrorLog } from "../core/log";
import { isClientError } from "../formats/body-error";
import { isAbortOf } from "../core/context";
import { Request } from "../core/request";
import { parseTarget } from "../formats/url";
import { error } from "../handlers/replies";
import { ExpressExchange } from "./exchange";
import { hostOf } from "./incoming";
import { discardUpload } from "./upload";
import { isPromise } from "./watched-promise";

export interface Host {
  readonly handler: Handler;
  readonly fallthrough: boolean;
  readonly errorLog: ErrorLog;
  /** The headers that every response starts with, if no Express middleware sets any. */
  readonly fixedHeader: Header | undefined;
}

/**
 * Runs the handler for one request. Without `next`, it answers errors itself.
 * It returns a promise only if the handler does, and that promise never rejects.
 */
export function serve(
  host: Host,
  req: ExpressRequest,
  res: ExpressResponse,
  next?: NextFunction,
): Promise<void> | undefined {
  const exchange = new ExpressExchange(req, res, host.errorLog, host.fixedHeader);
  let r: Request;
  try {
    const target = parseTarget(req.url);
    const hostHeader = hostOf(req);
    exchange.host = target.host || hostHeader;
    r = new Request(
      exchange,
      target.url,
      req.baseUrl && parseTarget(req.baseUrl).url.escapedPath(),
    );
  } catch (malformed) {
    if (host.fallthrough && next) {
      next();
      return undefined;
    }
    res.shouldKeepAlive = false;
    error(exchange.writer, `400 Bad Request: ${(malformed as URIError).message}`, 400);
    end(exchange, res);
    return undefined;
  }

  const onward = host.fallthrough ? next : undefined;
  try {
    const result = host.handler.serveHTTP(exchange.writer, r);
    if (isPromise(result)) {
      return Promise.resolve(result)
        .then(() => {
          succeed(exchange, res, onward);
        })
        .catch((thrown: unknown) => {
          fail(exchange, res, next, thrown);
        });
    }
    succeed(exchange, res, onward);
  } catch (thrown) {
    fail(exchange, res, next, thrown);
  }
  return undefined;
}

function succeed(exchange: ExpressExchange, res: ExpressResponse, onward?: NextFunction): void {
  exchange.finish();
  const { status, isHeadSent } = exchange.writer;
  if (onward && exchange.unrouted && (status === 404 || status === 405) && !res.headersSent) {
    exchange.restart(exchange.presetHeader);
    onward();
  } else if (res.headersSent && !isHeadSent) {
    // Express code has answered. If it is still at it and the handler has too, neither is whole.
    exchange.writer.isEnded = true;
    if (status !== 0 && !res.writableEnded) exchange.wire.abort();
    else exchange.wire.endTakenOver();
  } else {
    end(exchange, res);
  }
}

function fail(
  exchange: ExpressExchange,
  res: ExpressResponse,
  next: NextFunction | undefined,
  thrown: unknown,
): void {
  exchange.finish();
  const { writer, wire } = exchange;
  const clientLeft = isAbortOf(wire.clientGone?.signal, thrown);
  if (res.headersSent || clientLeft) {
    writer.isEnded = true;
    if (!res.writableEnded) wire.abort();
    if (!clientLeft) exchange.log(`handler failed after sending: ${describeThrown(thrown)}`);
    return;
  }

  // The answer to a client's mistake keeps what middleware has set, such as CORS headers.
  const isClients = isClientError(thrown);
  const header = (isClients ? writer.header() : exchange.presetHeader).clone();
  if (isClients) for (const name of ["Content-Encoding", "Content-Length"]) header.del(name);
  exchange.restart(header);
  if (next) {
    discardUpload(res, exchange.openedBody?.exceededLimit ?? false);
    // Express takes a falsy value, "route" and "router" for something other than an error.
    const isObject = typeof thrown === "object" && thrown !== null;
    next(
      isObject ? thrown : new Error(`handler threw ${describeThrown(thrown)}`, { cause: thrown }),
    );
    return;
  }
  if (isClients) error(exchange.writer, thrown.message, thrown.status);
  else error(exchange.writer, "Internal Server Error", 500);
  end(exchange, res);
  if (!isClients) exchange.log(`handler failed: ${describeThrown(thrown)}`);
}

function end(exchange: ExpressExchange, res: ExpressResponse): void {
  discardUpload(res, exchange.openedBody?.exceededLimit ?? false);
  exchange.writer.end();
}
