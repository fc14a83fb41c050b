import express, { type ErrorRequestHandler, type Express } from "express";
import type { HelmetOptions } from "helmet";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import type { Server as NodeServer } from "node:http";
import { type AddressInfo, Server as NetServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isChunked } from "../express/incoming";
import { type Host, serve } from "../express/serve";
import { assertFunction, assertHandler, type Handler, HandlerFunc } from "../core/handler";
import { Header } from "../core/header";
import { describeThrown, type ErrorLog, guarded } from "../core/log";
import { defaultServeMux } from "../mux/mux";
import { parseAddress } from "../formats/address";
import { Connections } from "./connections";
import { createNodeServer, type Limits, MAX_HEADER_LINES, withDefaults } from "./node-server";
import { securityHeaders } from "./security-headers";

export interface ServerOptions extends Limits {
  /** Such as ":3000" or "[::1]:0". The default is ":80", or ":443" with TLS. */
  addr?: string;
  /** The default is defaultServeMux. */
  handler?: Handler;
  /** Helmet's options, or false for no security headers. */
  helmet?: HelmetOptions | false;
  /** Gets one message for each fault, such as a handler that throws. The default is stderr. */
  errorLog?: ErrorLog;
}

/** Between looks at a draining server. A request already on its way arrives in the first. */
const DRAIN_POLL_MS = 50;

/** Serves a Handler through an Express app of its own. It listens once, and stops once. */
export class Server {
  /** The Express app that every request passes through, for `supertest(server.app)`. */
  readonly app: Express = express().disable("x-powered-by");

  readonly #addr: string;
  readonly #limits: Required<Limits>;
  readonly #host: Host;
  readonly #connections = new Connections();
  #runningHandlers = 0;
  #listening: Promise<NodeServer> | undefined;
  #stopping: Promise<void> | undefined;
  #isClosed = false;
  #markStopped!: () => void;
  readonly #stopped = new Promise<void>((resolve) => (this.#markStopped = resolve));

  constructor(options: ServerOptions = {}) {
    const handler = options.handler ?? defaultServeMux;
    const { errorLog } = options;
    assertHandler(handler, "Server");
    if (errorLog !== undefined) assertFunction(errorLog, "Server: errorLog");
    this.#addr = options.addr ?? "";
    this.#limits = withDefaults(options);

    const security = securityHeaders(options.helmet);
    const fixedHeader = security instanceof Header ? security : undefined;
    const host = { handler, errorLog: guarded(errorLog), fixedHeader, fallthrough: false };
    this.#host = host;
    if (!(security instanceof Header)) this.app.use(security, answerFault(host));
    this.app.use((req, res) => {
      const running = serve(answerItself(host, req) ?? host, req, res);
      if (!res.writableEnded) this.#connections.hold(res);
      if (!running) return;
      this.#runningHandlers++;
      void running.then(() => this.#runningHandlers--);
    });
  }

  /** Resolves once bound. Port 0 picks a free one. */
  listen(): Promise<AddressInfo> {
    return this.#listen();
  }

  /** Like listen, with a certificate and a key from PEM files. */
  listenTLS(certFile: string, keyFile: string): Promise<AddressInfo> {
    return this.#listen({ certFile, keyFile });
  }

  /** Listens, unless it already does, and resolves once stopped. Rejects if it cannot bind. */
  async listenAndServe(): Promise<void> {
    await (this.#listening ?? this.listen());
    await this.#stopped;
  }

  async listenAndServeTLS(certFile: string, keyFile: string): Promise<void> {
    await this.listenTLS(certFile, keyFile);
    await this.#stopped;
  }

  /**
   * Stops accepting, closes idle connections, and resolves when the running requests are done.
   * If `signal` aborts first, it rejects with the signal's reason; call close to cut the rest.
   */
  async shutdown(signal?: AbortSignal): Promise<void> {
    const stopping = (this.#stopping ??= this.#stop());
    if (!signal) return stopping;
    const done = new AbortController();
    const aborted = signal.aborted || once(signal, "abort", { signal: done.signal });
    const gaveUp = await Promise.race([stopping, aborted]);
    done.abort();
    if (gaveUp) signal.throwIfAborted();
  }

  /** Stops at once, and cuts every connection. */
  close(): Promise<void> {
    this.#isClosed = true;
    this.#connections.closeAll();
    return this.shutdown();
  }

  async #listen(files?: { certFile: string; keyFile: string }): Promise<AddressInfo> {
    if (this.#stopping) throw new Error("this Server has been stopped; make a new one");
    if (this.#listening) throw new Error("this Server is already listening");
    try {
      return (await (this.#listening = this.#bind(files))).address() as AddressInfo;
    } catch (thrown) {
      this.#listening = undefined;
      throw thrown;
    }
  }

  async #bind(files?: { certFile: string; keyFile: string }): Promise<NodeServer> {
    const address = parseAddress(this.#addr || (files ? ":https" : ":http"));
    const tls = files && {
      cert: await readFile(files.certFile),
      key: await readFile(files.keyFile),
    };
    const server = createNodeServer(this.app, this.#limits, tls, (req, res) => {
      if (this.#connections.isDraining) res.shouldKeepAlive = false;
      // Express calls back only if its router could not make sense of the request's target.
      this.app(req as express.Request, res as express.Response, () => {
        res.writeHead(400, { Connection: "close", "Content-Length": 0 }).end();
      });
    });
    this.#connections.track(server);
    await once(server.listen(address), "listening");
    return server.on("error", (thrown) => {
      this.#host.errorLog(`cannot accept a connection: ${describeThrown(thrown)}`);
    });
  }

  async #stop(): Promise<void> {
    const connections = this.#connections;
    connections.drain();
    const server = await this.#listening?.catch(() => undefined);
    // Not server.close() yet: it cuts a response that has ended but is still being sent.
    if (server) NetServer.prototype.close.call(server);
    while (connections.size > 0 || (this.#runningHandlers > 0 && !this.#isClosed)) {
      await sleep(this.#isClosed ? 1 : DRAIN_POLL_MS);
      if (this.#isClosed) connections.closeAll();
      else connections.closeIdle();
    }
    server?.close();
    this.#markStopped();
  }
}

/** Serves `handler`, or else defaultServeMux, on `addr`. It settles only if it cannot bind. */
export async function listenAndServe(addr: string, handler?: Handler): Promise<void> {
  await new Server({ addr, handler }).listenAndServe();
}

/** The requests that Go's server answers without asking the handler. */
function answerItself(host: Host, req: express.Request): Host | undefined {
  let handler: Handler | undefined;
  if (req.rawHeaders.length > 2 * MAX_HEADER_LINES) {
    handler = refusal("431 Request Header Fields Too Large", 431);
  } else if (isChunked(req) && req.headers["transfer-encoding"]?.toLowerCase() !== "chunked") {
    handler = refusal("Unsupported transfer encoding", 501);
  } else if (req.url === "*" && req.method === "OPTIONS") {
    handler = HandlerFunc(() => undefined);
  }
  return handler && { ...host, handler };
}

function refusal(text: string, status: number): Handler {
  return HandlerFunc((w) => {
    w.header().set("Content-Type", "text/plain; charset=utf-8");
    w.header().set("Connection", "close");
    w.writeHeader(status);
    w.write(text);
  });
}

/** Treats a fault in helmet's middleware like one in a handler. */
function answerFault(host: Host): ErrorRequestHandler {
  return (fault: unknown, req, res, _next) => {
    const handler = HandlerFunc(() => {
      throw fault;
    });
    void serve({ ...host, handler }, req, res);
  };
}
