import type { Express } from "express";
import http, { IncomingMessage, ServerResponse } from "node:http";
import https from "node:https";
import { assertAmount } from "../core/handler";
import { LONGEST_DELAY } from "../handlers/timeout";

/** Timeouts are in milliseconds, and 0 turns one off. */
export interface Limits {
  /** For a request's headers to arrive, and for a TLS handshake. Default 10 s. */
  readHeaderTimeout?: number;
  /** For a whole request to arrive, body included. Default 5 min. */
  readTimeout?: number;
  /** From a request's headers to the end of its response. Off by default, for streams. */
  writeTimeout?: number;
  /** For the next request to begin, or for a client that has stopped reading. Default 75 s. */
  idleTimeout?: number;
  /** For the request line and the headers together. Default 1 MiB. */
  maxHeaderBytes?: number;
}

const DEFAULT_LIMITS: Required<Limits> = {
  readHeaderTimeout: 10_000,
  readTimeout: 300_000,
  writeTimeout: 0,
  idleTimeout: 75_000, // longer than the 60 s for which many load balancers reuse a connection
  maxHeaderBytes: 2 ** 20,
};

export const MAX_HEADER_LINES = 500;

export function withDefaults(given: Limits): Required<Limits> {
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const amount = given[name] ?? limits[name];
    assertAmount(amount, name);
    limits[name] = Math.min(Math.ceil(amount), LONGEST_DELAY);
  }
  return limits;
}

/** Node's server, set up to enforce `limits` and to hand every request to `listener`. */
export function createNodeServer(
  app: Express,
  limits: Required<Limits>,
  tls: { cert: Buffer; key: Buffer } | undefined,
  listener: (req: IncomingMessage, res: ServerResponse) => void,
): http.Server {
  const { readHeaderTimeout, readTimeout, writeTimeout, idleTimeout, maxHeaderBytes } = limits;
  const headersTimeout = Math.min(readHeaderTimeout || LONGEST_DELAY, readTimeout || LONGEST_DELAY);
  const options = {
    ...classesFor(app),
    headersTimeout,
    requestTimeout: readTimeout,
    // Node looks for both timeouts only this often; its default of 30 s would blur them.
    connectionsCheckingInterval: Math.ceil(Math.min(headersTimeout / 10, 1000)),
    maxHeaderSize: maxHeaderBytes || DEFAULT_LIMITS.maxHeaderBytes,
  };
  const server = tls
    ? https.createServer({ ...options, ...tls, handshakeTimeout: headersTimeout })
    : http.createServer(options);
  // One timer for each connection, which also catches a client that stops reading.
  server.keepAliveTimeout = 0;
  server.timeout = idleTimeout;

  const onRequest = (req: IncomingMessage, res: ServerResponse): void => {
    if (writeTimeout > 0) {
      const { socket } = req;
      const timer = setTimeout(() => socket.destroy(), writeTimeout).unref();
      res.once("close", () => {
        clearTimeout(timer);
      });
    }
    listener(req, res);
  };
  return server.on("request", onRequest).on("checkContinue", (req, res) => {
    // As in Go, the client is asked for its body only when something begins to read it.
    req.on("newListener", function onReader(event) {
      if (event !== "data" && event !== "readable") return;
      req.off("newListener", onReader);
      if (!res.headersSent && req.headers["content-length"] !== "0") res.writeContinue();
    });
    onRequest(req, res);
  });
}

/**
 * Express swaps the prototype of each request and response for its app's, which makes V8 drop its
 * fast paths for them. With these classes they have that prototype from the start.
 */
function classesFor(app: Express): Pick<http.ServerOptions, "IncomingMessage" | "ServerResponse"> {
  class AppRequest extends IncomingMessage {}
  class AppResponse<Req extends IncomingMessage> extends ServerResponse<Req> {}
  app.request = Object.setPrototypeOf(AppRequest.prototype, app.request) as Express["request"];
  app.response = Object.setPrototypeOf(AppResponse.prototype, app.response) as Express["response"];
  return { IncomingMessage: AppRequest, ServerResponse: AppResponse };
}
