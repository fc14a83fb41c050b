// Reads the parts of Node's request that Go presents differently.
import type { IncomingMessage, ServerResponse } from "node:http";
import { Socket } from "node:net";
import { Readable } from "node:stream";
import type { TLSSocket } from "node:tls";
import { canonicalName } from "../fields";
import { Header, parseHeader } from "../header";
import type { BodySource } from "../request/body";
import type { TLSState } from "../request/exchange";
import { mediaType } from "../request/text";

const MAX_DISCARDED_BYTES = 256 * 1024;
const LINGER_MS = 2000;

/** Where a header stands in `req.rawHeaders`, or -1. Cheaper than having Node build `req.headers`. */
function indexOf({ rawHeaders }: IncomingMessage, name: string, from = 0): number {
  for (let i = from; i < rawHeaders.length; i += 2) {
    const sent = rawHeaders[i];
    if (sent?.length === name.length && canonicalName(sent) === name) return i;
  }
  return -1;
}

/** The Host header. Throws a URIError if it is repeated or malformed. */
export function hostOf(req: IncomingMessage): string {
  const index = indexOf(req, "Host");
  if (index < 0) return "";
  const host = req.rawHeaders[index + 1] ?? "";
  if (indexOf(req, "Host", index + 2) >= 0) throw new URIError("more than one Host header");
  if (/[^\w!$%&'()*+,.:;=[\]~-]/.test(host)) throw new URIError("malformed Host header");
  return host;
}

export function isChunked(req: IncomingMessage): boolean {
  return indexOf(req, "Transfer-Encoding") >= 0;
}

export function headerOf(req: IncomingMessage): Header {
  const header = parseHeader(req.rawHeaders);
  header.del("Host");
  header.del("Transfer-Encoding");
  if (isChunked(req)) header.del("Trailer");
  if (header.get("Pragma") === "no-cache" && !header.has("Cache-Control")) {
    header.set("Cache-Control", "no-cache");
  }
  return header;
}

export function remoteAddrOf({ remoteAddress = "", remotePort }: Socket): string {
  if (remotePort === undefined) return "";
  const ip = remoteAddress.replace(/^::ffff:(?=\d+\.)/, "");
  return ip.includes(":") ? `[${ip}]:${remotePort}` : `${ip}:${remotePort}`;
}

export function tlsStateOf(socket: Socket | TLSSocket): TLSState | undefined {
  if (!("encrypted" in socket)) return undefined;
  return {
    version: socket.getProtocol() ?? "",
    cipherSuite: socket.destroyed ? "" : socket.getCipher().standardName,
    serverName: ("servername" in socket && (socket.servername as string | false)) || "",
  };
}

/** The request itself, or, if a body parser of Express has read it, its result as bytes again. */
export function bodySourceOf(req: IncomingMessage & { body?: unknown }, sent: Header): BodySource {
  if (!req.readableDidRead) return { stream: req, header: sent };
  const { body } = req;
  const type = mediaType(sent.get("Content-Type"));
  const isRaw = Buffer.isBuffer(body);
  if (body === undefined || (type.startsWith("multipart/") && !isRaw)) {
    throw new Error("earlier Express middleware has read the body; see r.express.req for it");
  }
  let content: Buffer | string;
  if (isRaw || typeof body === "string") content = body;
  else if (type !== "application/x-www-form-urlencoded") content = JSON.stringify(body);
  else content = new URLSearchParams(formPairs(body, "")).toString();

  // The parser has undone any compression and, unless it is express.raw(), the charset.
  const header = new Header();
  header.set("Content-Type", isRaw ? sent.get("Content-Type") : type);
  return { stream: Readable.from([Buffer.from(content)]), header };
}

/** Flattens what express.urlencoded() made of `a=1&a=2&b[c]=3`. */
function formPairs(value: unknown, name: string): [string, string][] {
  if (typeof value !== "object" || value === null) return [[name, String(value)]];
  return Object.entries(value).flatMap(([key, item]: [string, unknown]) => {
    if (Array.isArray(value) && typeof item !== "object") return formPairs(item, name);
    return formPairs(item, name === "" ? key : `${name}[${key}]`);
  });
}

/** Throws away an upload that the handler left unread, without losing the response over it. */
export function discardUpload(res: ServerResponse, exceededLimit: boolean): void {
  const { req } = res;
  if ((indexOf(req, "Content-Length") < 0 && !isChunked(req)) || req.readableEnded) return;
  const length = Number(req.headers["content-length"]);
  // A reader that stopped halfway would keep the request paused, and with it the connection.
  res.once("finish", () => req.removeAllListeners("readable").resume());
  if (req.complete) return;
  if (exceededLimit || length > MAX_DISCARDED_BYTES) res.shouldKeepAlive = false;

  // Closing with data unread sends a reset, which can overtake the response. So, when Node comes
  // to close, stop sending but read on for a while.
  const { socket } = req;
  const close = (): void => {
    Socket.prototype.destroySoon.call(socket);
  };
  socket.destroySoon = () => {
    if (req.complete) {
      close();
      return;
    }
    socket.end();
    req.once("end", close);
    setTimeout(close, LINGER_MS).unref();
  };
}
