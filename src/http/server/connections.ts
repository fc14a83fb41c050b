import type { IncomingMessage, Server as NodeServer, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { cut, remoteAddrOf } from "../express/connection";
import { closeAfter, queuedBytes } from "./internals";

/** Knows which of a server's connections are busy, so that only the others are closed. */
export class Connections {
  /** Each open connection, with the latest response that a handler is still working on. */
  readonly #open = new Map<Socket, ServerResponse | undefined>();
  /** Those that an `upgrade` or `connect` listener has taken. Only `closeAll` touches them. */
  readonly #upgraded = new Set<Socket>();
  isDraining = false;

  get size(): number {
    return this.#open.size;
  }

  track(server: NodeServer): void {
    // TLS wraps a socket in another. Nothing but the peer's address ties the two together.
    const byPeer = new Map<string, Socket>();
    const add = (socket: Socket): void => {
      const peer = remoteAddrOf(socket) + " " + String(socket.localAddress);
      const wrapped = byPeer.get(peer);
      if (wrapped && "encrypted" in socket) this.#open.delete(wrapped);
      byPeer.set(peer, socket);
      this.#open.set(socket, undefined);
      socket.once("close", () => {
        this.#open.delete(socket);
        this.#upgraded.delete(socket);
        if (byPeer.get(peer) === socket) byPeer.delete(peer);
      });
    };
    server.on("connection", add).on("secureConnection", add);
    server.on("timeout", (socket: Socket) => this.#onIdle(socket, server.timeout));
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
    this.#open.set(socket, res);
    res.on("close", () => {
      if (this.#open.get(socket) === res) this.#open.set(socket, undefined);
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
  #onIdle(socket: Socket, idleTimeout: number): void {
    const progress = (): string =>
      [socket.bytesRead, socket.bytesWritten, queuedBytes(socket)].join();
    const before = progress();
    // Timers run ahead of I/O. If a handler has blocked the process, a request may be waiting.
    setImmediate(() => {
      if (!this.#open.has(socket)) return;
      const isAtWork = this.#isBusy(socket) && socket.writableLength === 0;
      if (isAtWork || progress() !== before) socket.setTimeout(idleTimeout);
      else cut(socket, "nothing moved on the connection for idleTimeout", "TimeoutError");
    });
  }

  #isBusy(socket: Socket): boolean {
    return this.#open.get(socket) !== undefined || socket.writableLength > 0;
  }
}

/** Listens only while someone else does. Any listener at all makes Node give up such requests. */
function listenAlongside(
  server: NodeServer,
  event: string,
  own: (req: IncomingMessage) => void,
): void {
  server.on("newListener", (name, listener) => {
    const isFirst = name === event && listener !== own && server.listenerCount(event) === 0;
    if (isFirst) server.on(event, own);
  });
  server.on("removeListener", (name) => {
    if (name === event && server.listenerCount(event) === 1) server.off(event, own);
  });
}
