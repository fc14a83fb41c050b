import type { Express } from "express";
import http, { type IncomingMessage, type ServerResponse } from "node:http";
import https from "node:https";
import { performance } from "node:perf_hooks";
import type { TlsOptions } from "node:tls";
import { toDelay } from "../core/internal/arguments";
import { setImmediate } from "../core/internal/real-timers";
import { cut } from "../node/connection";
import { askForBodyWhenNeeded } from "./continue";
import { classesFor } from "./internals";
import { watchUpload } from "./unread";

/** Timeouts are in milliseconds, and 0 turns one off. */
export interface Limits {
  /** For a request's headers to arrive, and for a TLS handshake. Default 10 s. */
  readHeaderTimeout?: number | undefined;
  /** For a whole request to arrive, body included. Default 5 min. */
  readTimeout?: number | undefined;
  /** From a request's headers to the end of its response. Off by default, for streams. */
  writeTimeout?: number | undefined;
  /** For the next request to begin, or for a client that has stopped reading. Default 75 s. */
  idleTimeout?: number | undefined;
  /** For the request line and the headers together. Default 1 MiB. */
  maxHeaderBytes?: number | undefined;
}

export type SettledLimits = Record<keyof Limits, number>;

const DEFAULT_LIMITS: SettledLimits = {
  readHeaderTimeout: 10_000,
  readTimeout: 300_000,
  writeTimeout: 0,
  idleTimeout: 75_000, // longer than the 60 s for which many load balancers reuse a connection
  maxHeaderBytes: 2 ** 20,
};

const NEVER = toDelay(Infinity, "");

export function withDefaults(given: Limits): SettledLimits {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    limits[name] = toDelay(given[name] ?? limits[name], name);
  }
  return limits;
}

/** Node's server, set up to enforce `limits` and to hand every request to `listener`. */
export function createNodeServer(
  app: Express,
  limits: SettledLimits,
  tls: TlsOptions | undefined,
  listener: (req: IncomingMessage, res: ServerResponse) => void,
): http.Server {
  const { readHeaderTimeout, readTimeout, writeTimeout, idleTimeout, maxHeaderBytes } = limits;
  const headersTimeout = Math.min(readHeaderTimeout || NEVER, readTimeout || NEVER);
  // Node looks for both timeouts only this often; its default of 30 s would blur them.
  const interval = Math.ceil(Math.min(headersTimeout / 20, 500));
  const options = {
    ...classesFor(app),
    headersTimeout,
    requestTimeout: readTimeout,
    connectionsCheckingInterval: interval,
    maxHeaderSize: maxHeaderBytes || DEFAULT_LIMITS.maxHeaderBytes,
  };
  const server = tls
    ? https.createServer({ handshakeTimeout: headersTimeout, ...tls, ...options })
    : http.createServer(options);
  // One timer for each connection, which also catches a client that stops reading.
  server.keepAliveTimeout = 0;
  server.timeout = idleTimeout;
  server.prependOnceListener("listening", () => judgeFairly(server, interval));

  const onRequest = (req: IncomingMessage, res: ServerResponse): void => {
    watchUpload(req, res);
    if (writeTimeout > 0) {
      const late = "the response took longer than writeTimeout";
      const timer = setTimeout(cut, writeTimeout, req.socket, late, "TimeoutError").unref();
      res.once("close", () => clearTimeout(timer));
    }
    listener(req, res);
  };
  return server.on("request", onRequest).on("checkContinue", (req, res) => {
    if (req.headers["content-length"] !== "0") askForBodyWhenNeeded(req, res);
    server.emit("request", req, res);
  });
}

/**
 * Node looks for slow requests ahead of I/O, so after a handler has blocked the process it would
 * refuse some that have arrived whole. This timer runs just ahead of Node's, and leaves out of the
 * count the time that the process has been busy since the sockets were last known to be read.
 */
function judgeFairly(server: http.Server, interval: number): void {
  const busyTime = (): number => performance.eventLoopUtilization().active;
  let lastRead = busyTime();
  const timer = setInterval(() => {
    const now = busyTime();
    const unread = Math.floor(now - lastRead);
    for (const name of ["headersTimeout", "requestTimeout"] as const) {
      // Only for Node's look, since the user may read the limit, or set another.
      const limit = server[name];
      const extended = (server[name] = limit && limit + unread);
      setImmediate(() => server[name] === extended && (server[name] = limit));
    }
    setImmediate(() => (lastRead = now));
  }, interval).unref();
  server.once("close", () => clearInterval(timer));
}
