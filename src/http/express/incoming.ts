// Reads the parts of Node's request that Go presents differently.
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { canonicalName } from "../core/fields";
import { type Header, parseHeader } from "../core/header";
import type { TLSState } from "../core/exchange";
import { joinAddress } from "../formats/address";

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

export function hasBody(req: IncomingMessage): boolean {
  return indexOf(req, "Content-Length") >= 0 || isChunked(req);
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
  return joinAddress(remoteAddress.replace(/^::ffff:(?=\d+\.)/, ""), remotePort);
}

export function tlsStateOf(socket: Socket | TLSSocket): TLSState | undefined {
  if (!("encrypted" in socket)) return undefined;
  return {
    version: socket.getProtocol() ?? "",
    cipherSuite: socket.destroyed ? "" : socket.getCipher().standardName,
    serverName: ("servername" in socket && (socket.servername as string | false)) || "",
  };
}
