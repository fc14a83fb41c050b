import type { IncomingMessage, Server as NodeServer, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { setImmediate } from "../core/internal/real-timers";
import { cut } from "../node/connection";
import { beneath, closeAfter, queuedBytes } from "./internals";

/** Knows which of a server's connections are busy, so that only the others are closed. */
export class Connections {
  /** Each open connection, with the latest response that a handler is still working on. */
  readonly #open = new Map<Socket, ServerResponse | undefined>();
  /** Those that an `upgrade` or `connect` listener has taken. Only `closeAll` touches them. */
  readonly #upgraded = new Set<Socket>();
  /** How much each had left to send when it was last found idle. */
  readonly #queued = new WeakMap<Socket, number>();
  #server: NodeServer | undefined;
  isDraining = false;

  get size(): number {
    return this.#open.size;
  }

  track(server: NodeServer): void {
    this.#server = server;
    const add = (socket: Socket): void => {
      void socket.remoteAddress; // Node remembers it, and cannot find it out once the client has left
      this.#open.delete(beneath(socket) ?? socket);
      this.#open.set(socket, undefined);
      socket.once("close", () => {
        this.#open.delete(socket);
        this.#upgraded.delete(socket);
      });
    };
    server.on("connection", add).on("secureConnection", add);
    server.on("timeout", (socket: Socket) => {
      if (socket.timeout === server.timeout) this.#onIdle(socket);
      else this.#onOwnTimeout(socket);
    });
    for (const event of ["upgrade", "connect"]) {
      listenAlongside(server, event, ({ socket }) => {
        socket.setTimeout(0);
        if (this.#open.delete(socket)) this.#upgraded.add(socket);
      });
    }
  }

  /** Keeps the connection until `res` is sent. One that has ended shows in the socket's buffer. */
  hold(res: ServerResponse, socket: Socket): void {
    if (!this.#open.has(socket)) return;
    if (res.writableEnded) return this.#restoreTimeout(socket);
    this.#open.set(socket, res);
    res.on("close", () => {
      if (this.#open.get(socket) !== res) return;
      this.#open.set(socket, undefined);
      this.#restoreTimeout(socket);
    });
  }

  /** From now on, each response that has not begun tells its client that the connection closes. */
  drain(): void {
    this.isDraining = true;
    for (const res of this.#open.values()) if (res) closeAfter(res);
  }

  closeIdle(): void {
    for (const socket of this.#open.keys()) {
      if (!this.#isBusy(socket) && !socket.writableEnded) cut(socket, "the server has shut down");
    }
  }

  closeAll(): void {
    for (const socket of [...this.#open.keys(), ...this.#upgraded]) {
      cut(socket, "the server was closed");
    }
  }

  /** Nothing has moved for `idleTimeout`, as far as Node has looked. */
  #onIdle(socket: Socket): void {
    const counts = (): string =>
      [socket.bytesRead, socket.bytesWritten, queuedBytes(socket)].join();
    const before = counts();
    // Timers run ahead of I/O. If a handler has blocked the process, a request may be waiting.
    setImmediate(() => {
      if (!this.#open.has(socket)) return;
      const isAtWork = this.#isBusy(socket) && socket.writableLength === 0;
      if (isAtWork || counts() !== before || this.#hasSentOverTLS(socket)) {
        socket.setTimeout(socket.timeout ?? 0);
      } else cut(socket, "nothing moved on the connection for idleTimeout", "TimeoutError");
    });
  }

  /** Node sees one large write advance on a plain socket, but not beneath TLS. */
  #hasSentOverTLS(socket: Socket): boolean {
    const [before, now] = [this.#queued.get(socket), queuedBytes(socket)];
    this.#queued.set(socket, now);
    return beneath(socket) !== undefined && now > 0 && now !== before;
  }

  /** One that Express code has set. As on Node's own server, it cuts unless someone listens. */
  #onOwnTimeout(socket: Socket): void {
    const res = this.#open.get(socket);
    if (res?.listenerCount("timeout")) return;
    if (res && !res.req.complete && res.req.listenerCount("timeout")) return;
    if (this.#open.has(socket)) cut(socket, "the time given to setTimeout ran out", "TimeoutError");
  }

  /** What `req.setTimeout` has set is for its own request only. */
  #restoreTimeout(socket: Socket): void {
    const idleTimeout = this.#server?.timeout ?? 0;
    if ((socket.timeout ?? 0) !== idleTimeout) socket.setTimeout(idleTimeout);
  }

  #isBusy(socket: Socket): boolean {
    return this.#open.get(socket) !== undefined || socket.writableLength > 0;
  }
}

type Listener = (req: IncomingMessage) => void;

/** Listens only while someone else does. Any listener at all makes Node give up such requests. */
function listenAlongside(server: NodeServer, event: string, own: Listener): void {
  server.on("newListener", (name, listener) => {
    const isFirst = name === event && listener !== own && server.listenerCount(event) === 0;
    if (isFirst) server.on(event, own);
  });
  server.on("removeListener", (name) => {
    if (name === event && server.listenerCount(event) === 1) server.off(event, own);
  });
}
