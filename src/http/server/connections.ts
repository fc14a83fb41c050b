import type { Server as NodeServer, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { remoteAddrOf } from "../express/incoming";

/** Knows which of a server's connections are busy, so that only the others are closed. */
export class Connections {
  /** Each open connection, with its latest response. */
  readonly #open = new Map<Socket, ServerResponse | undefined>();
  #isDraining = false;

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

  begin(res: ServerResponse): void {
    this.#open.set(res.req.socket, res);
    if (this.#isDraining) res.shouldKeepAlive = false;
  }

  /** From now on, each response that has not begun tells its client that the connection closes. */
  drain(): void {
    this.#isDraining = true;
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
    return this.#open.get(socket)?.writableFinished === false;
  }
}
