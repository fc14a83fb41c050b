import type { Express } from "express";
import type { HelmetOptions } from "helmet";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import type { Server as NodeServer } from "node:http";
import {
  type AddressInfo,
  isIP,
  type ListenOptions,
  Server as NetServer,
  type Socket,
} from "node:net";
import type { TlsOptions } from "node:tls";
import type { Handler } from "../core/handler";
import { describeThrown, type ErrorLog, safeLog } from "../core/internal/log";
import { assertFunction, assertHandler } from "../core/internal/mistakes";
import { setTimeout } from "../core/internal/real-timers";
import { parseAddress, socketPathOf } from "../formats/address";
import { defaultServeMux } from "../mux/mux";
import { remoteAddrOf } from "../node/connection";
import { Connections } from "./connections";
import { Front } from "./front";
import { beneath, closeAfter } from "./internals";
import { createNodeServer, type Limits, type SettledLimits, withDefaults } from "./node-server";
import { securityHeaders } from "./security-headers";

export interface ServerOptions extends Limits {
  /** Such as ":3000", "[::1]:0" or "unix:/run/app.sock". The default is ":80", or ":443" with TLS. */
  addr?: string | undefined;
  /** The default is defaultServeMux. */
  handler?: Handler | undefined;
  /** Helmet's options, or false for no security headers. */
  helmet?: HelmetOptions | false | undefined;
  /** Gets one message for each fault, such as a handler that throws. The default is stderr. */
  errorLog?: ErrorLog | undefined;
  /** Node's TLS options, such as `cert`, `key` and `requestCert`. With them, `listen` speaks TLS. */
  tls?: TlsOptions | undefined;
}

/** OpenSSL's `message` is a page of codes, and its `reason` a few words. */
type TLSError = Error & { reason?: string };

/** Between looks at a draining server. A request already on its way arrives in the first. */
const DRAIN_POLL_MS = 50;

/** Serves a Handler through an Express app of its own. It listens once, and stops once. */
export class Server {
  /** The Express app ahead of the handler: for settings, `app.use` and `supertest(server.app)`. */
  readonly app: Express;

  readonly #addr: string;
  readonly #limits: SettledLimits;
  readonly #tls: TlsOptions | undefined;
  readonly #errorLog: ErrorLog;
  readonly #front: Front;
  readonly #connections = new Connections();
  #nodeServer: NodeServer | undefined;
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
    this.#tls = options.tls;
    this.#errorLog = safeLog(errorLog);
    this.#front = new Front(handler, securityHeaders(options.helmet), this.#errorLog);
    this.app = this.#front.app;
  }

  /** Node's own server, for ws and socket.io to attach to. It throws until this one listens. */
  get nodeServer(): NodeServer {
    if (!this.#nodeServer) throw new Error("nodeServer: await server.listen() first");
    return this.#nodeServer;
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
   * It neither waits for a WebSocket nor closes it.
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
      const bound = (await (this.#listening = this.#bind(files))).address() as AddressInfo | string;
      return typeof bound === "string" ? { address: bound, family: "unix", port: 0 } : bound;
    } catch (thrown) {
      this.#listening = undefined;
      throw thrown;
    }
  }

  async #bind(files?: { certFile: string; keyFile: string }): Promise<NodeServer> {
    const addr = this.#addr || (files || this.#tls ? ":https" : ":http");
    const path = socketPathOf(addr);
    const address: ListenOptions = path === undefined ? parseAddress(addr) : { path };
    // Only a name is waited for. Otherwise a request may follow listenAndServe with no await.
    if (address.host && !isIP(address.host)) address.host = await preferIPv4(address.host);
    const tls = files
      ? { ...this.#tls, cert: await readFile(files.certFile), key: await readFile(files.keyFile) }
      : this.#tls;
    const connections = this.#connections;
    const server = createNodeServer(this.app, this.#limits, tls, (req, res) => {
      const { socket } = req;
      if (connections.isDraining) closeAfter(res);
      this.#front.accept(req, res);
      connections.hold(res, socket);
    });
    connections.track(server);
    server.on("tlsClientError", ({ message, reason = message }: TLSError, socket: Socket) => {
      const peer = remoteAddrOf(beneath(socket) ?? socket);
      if (!this.#stopping) this.#errorLog(`TLS handshake error from ${peer}: ${reason}`);
    });
    await once(server.listen(address), "listening");
    return (this.#nodeServer = server.on("error", (thrown) => {
      this.#errorLog(`cannot accept a connection: ${describeThrown(thrown)}`);
    }));
  }

  async #stop(): Promise<void> {
    const connections = this.#connections;
    connections.drain();
    const server = await this.#listening?.catch(() => undefined);
    // Not server.close() yet: it cuts a response that has ended but is still being sent.
    if (server) NetServer.prototype.close.call(server);
    while (connections.size > 0 || (this.#front.runningHandlers > 0 && !this.#isClosed)) {
      await new Promise((resolve) => setTimeout(resolve, this.#isClosed ? 1 : DRAIN_POLL_MS));
      if (this.#isClosed) connections.closeAll();
      else connections.closeIdle();
    }
    server?.close();
    this.#markStopped();
  }
}

/** As in Go, a name stands for its IPv4 address if it has one. Node would take the first of any kind. */
async function preferIPv4(name: string): Promise<string> {
  const found = await lookup(name, { all: true });
  return found.find(({ family }) => family === 4)?.address ?? name;
}

/** Serves `handler`, or else defaultServeMux, on `addr`. It settles only if it cannot bind. */
export async function listenAndServe(addr: string, handler?: Handler): Promise<void> {
  await new Server({ addr, handler }).listenAndServe();
}
