// What a request can tell of its connection. A serverless platform supplies little of it.
import type { IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { isNativeError } from "node:util/types";
import type { TLSState } from "../core/internal/exchange";
import { isCausedBy } from "../core/internal/signals";
import { joinAddress } from "../formats/address";

export interface Connected {
  req: IncomingMessage;
  res: ServerResponse;
  /** It is kept apart, because Node may take it off `req` and `res`. */
  socket: Socket;
}

export function remoteAddrOf(socket: Socket): string {
  const { remoteAddress, remotePort = 0 } = socket;
  // "@" is Go's word for the nameless peer of a Unix socket.
  if (!remoteAddress) return socket instanceof Socket && !socket.pending ? "@" : "";
  return joinAddress(remoteAddress.replace(/^::ffff:(?=\d+\.)/, ""), remotePort);
}

export function tlsStateOf(plain: Socket): TLSState | undefined {
  const socket = plain as unknown as Partial<TLSSocket>;
  if (!socket.encrypted) return undefined;
  return {
    version: socket.getProtocol?.() ?? "",
    cipherSuite: (!socket.destroyed && socket.getCipher?.().standardName) || "",
    serverName: ("servername" in socket && (socket.servername as string | false)) || "",
  };
}

const reasons = new WeakMap<Socket, Error>();

/** Closes a connection at once, and keeps the reason for the requests on it. */
export function cut(socket: Socket, why: string, name = "AbortError"): void {
  if (!socket.destroyed) reasons.set(socket, new DOMException(why, name));
  socket.destroy();
}

/** Closes a connection once what has been written has left. */
export function hangUp(socket: Socket): void {
  socket.end(() => socket.destroy());
}

/** Why a connection has closed. It is the same object each time, so that it can be recognized. */
export function whyClosed(socket: Socket): Error {
  const isSlow = (socket.errored as NodeJS.ErrnoException)?.code === "ERR_HTTP_REQUEST_TIMEOUT";
  const reason =
    reasons.get(socket) ??
    (isSlow
      ? new DOMException("the request took longer than readTimeout", "TimeoutError")
      : new DOMException("the client has gone", "AbortError"));
  reasons.set(socket, reason);
  return reason;
}

/** Calls back if the connection closes before `res` has been sent. */
export function onDisconnect(res: ServerResponse, socket: Socket, callback: () => void): void {
  if (socket.destroyed) return callback();
  if (res.writableEnded) return;
  // A pipelined response that is waiting its turn is not told when the socket closes.
  const closing = res.socket ? res : socket.setMaxListeners(0); // and there may be any number
  closing.once("close", callback);
  res.once("finish", () => closing.off("close", callback));
}

/** A signal that aborts if the connection closes before `res` has ended. */
export function disconnectSignal(res: ServerResponse, socket: Socket): AbortSignal {
  const controller = new AbortController();
  onDisconnect(res, socket, () => res.writableEnded || controller.abort(whyClosed(socket)));
  return controller.signal;
}

const blamed = new WeakMap<Socket, unknown>();

/** If the connection has closed, takes `fault` for a report of that, whatever it says. */
export function blameOnClient(socket: Socket, fault: unknown): void {
  if (socket.destroyed) blamed.set(socket, fault);
}

/** Whether `thrown` only reports that the connection has closed, which is no handler's fault. */
export function isDisconnect(thrown: unknown, { socket, req }: Connected): boolean {
  if (!socket.destroyed) return false;
  const reports = [whyClosed(socket), socket.errored, req.errored, blamed.get(socket)];
  if (reports.some((report) => report && isCausedBy(thrown, report))) return true;
  // What pipeline says if `res` closes under it, or has closed before.
  const code = isNativeError(thrown) && "code" in thrown && thrown.code;
  return code === "ERR_STREAM_PREMATURE_CLOSE" || code === "ERR_STREAM_UNABLE_TO_PIPE";
}
