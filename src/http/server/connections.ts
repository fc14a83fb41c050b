import type { Server as NodeServer, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { remoteAddrOf } from "../express/incoming";

/** Knows which of a server's connections are busy, so that only the others are closed. */
export class Connections {
  /** Each open connection, with the latest response that a handler is still working on. */
  readonly #open = new Map<Socket, ServerResponse | undefined>();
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
        if (byPeer.get(peer) === socket) byPeer.delete(peer);
      });
    };
    server.on("connection", add).on("secureConnection", add);
    // Nothing has moved for idleTimeout. Only a handler that is still at work excuses that.
    server.on("timeout", (socket: Socket) => {
      if (!this.#isBusy(socket) || socket.writableLength > 0) socket.destroy();
    });
  }

  /** Keeps the connection until `res` is sent. One that has ended shows in the socket's buffer. */
  hold(res: ServerResponse): void {
    const { socket } = res.req;
    if (!this.#open.has(socket)) return;
    this.#open.set(socket, res);
    res.on("close", () => {
      if (this.#open.get(socket) === res) this.#open.set(socket, undefined);
    });
  }

  /** From now on, each response that has not begun tells its client that the connection closes. */
  drain(): void {
    this.isDraining = true;
    for (const res of this.#open.values()) if (res) res.shouldKeepAlive = false;
  }

  closeIdle(): void {
    for (const socket of this.#open.keys()) {
      if (!this.#isBusy(socket) && !socket.writableEnded) socket.destroy();
    }
  }

  closeAll(): void {
    for (const socket of this.#open.keys()) socket.destroy();
  }

  #isBusy(socket: Socket): boolean {
    return this.#open.get(socket) !== undefined || socket.writableLength > 0;
  }
}
