import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { Header } from "../core/header";
import type { BodySource } from "../core/body";
import { mediaType } from "../formats/charset";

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
