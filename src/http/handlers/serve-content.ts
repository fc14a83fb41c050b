import { lookup } from "mime-types";
import { Readable } from "node:stream";
import type { Request } from "../core/request";
import type { ResponseWriter } from "../core/writer";
import { parseRanges } from "../formats/range";
import { detectContentType } from "../formats/sniff";
import { failedCondition, wantedRange } from "./conditions";
import { copy, type Source } from "./copy";
import { error } from "./replies";

/** Content that is read a part at a time. `end` is exclusive. */
export interface Content {
  readonly size: number;
  read(start: number, end: number): Source | Promise<Source>;
}

/** Content is written in pieces of this size. Smaller is slower, and larger leaves more garbage. */
export const PIECE_BYTES = 96 * 1024;

/**
 * Answers with `content`, or with what Range and the If-… headers ask for in its place. The type
 * comes from the ending of `name`, or else from the content. A `modTime` of `new Date(0)` counts
 * as unknown. An ETag that is already set on `w` is honoured.
 */
export function serveContent(
  w: ResponseWriter,
  r: Request,
  name: string,
  modTime: Date,
  content: string | Uint8Array | Content,
): Promise<void> {
  return r.exchange.track(sendContent(w, r, name, modTime, content));
}

async function sendContent(
  w: ResponseWriter,
  r: Request,
  name: string,
  modTime: Date,
  content: string | Uint8Array | Content,
): Promise<void> {
  const body = toBody(content);
  const size = Buffer.isBuffer(body) ? body.length : body.size;
  const header = w.header();
  const modified = Math.floor(modTime?.getTime() / 1000) || 0;
  if (modified !== 0) header.set("Last-Modified", modTime.toUTCString());

  const version = { tag: header.get("Etag"), modified };
  const failed = failedCondition(r, version);
  if (failed === 304) {
    for (const about of ["Type", "Length", "Encoding"]) header.del(`Content-${about}`);
    if (version.tag !== "") header.del("Last-Modified");
  }
  if (failed) return w.writeHeader(failed);

  const ranges = parseRanges(wantedRange(r, version), size);
  if (ranges === "malformed") return fileError(w, "invalid range", 416);
  if (ranges === "outside" && size > 0) {
    header.set("Content-Range", `bytes */${size}`);
    return fileError(w, "invalid range: failed to overlap", 416);
  }
  const range = ranges !== "outside" && ranges.length === 1 ? ranges[0] : undefined;
  const { start, end } = range ?? { start: 0, end: size };

  if (!header.has("Content-Type")) {
    header.set("Content-Type", typeOf(name) ?? (await sniff(r, body)));
  }
  header.set("Accept-Ranges", "bytes");
  if (range) header.set("Content-Range", `bytes ${start}-${end - 1}/${size}`);
  // Middleware that compresses sends some other number of bytes.
  if (range || header.get("Content-Encoding") === "") {
    header.set("Content-Length", String(end - start));
  }
  w.writeHeader(range ? 206 : 200);
  if (r.method === "HEAD" || start === end) return;
  const length = end - start;
  if (Buffer.isBuffer(body) && length <= PIECE_BYTES) return w.write(body.subarray(start, end));
  const sent = await copy(w, r, await partOf(body, start, end));
  // The writer notices a missed length. Without one, the client would take the part for the whole.
  if (sent < length && !w.header().has("Content-Length")) {
    throw new Error(`the content ended after ${sent} of its ${length} bytes`);
  }
}

function partOf(body: Buffer | Content, start: number, end: number): Source | Promise<Source> {
  if (!Buffer.isBuffer(body)) return body.read(start, end);
  return Readable.from(piecesOf(body.subarray(start, end)));
}

/** Like `error`, less the headers that were meant for the file: an error is not to be cached. */
export function fileError(w: ResponseWriter, text: string, status: number): void {
  for (const name of ["Cache-Control", "Content-Encoding", "Etag", "Last-Modified"]) {
    w.header().del(name);
  }
  error(w, text, status);
}

function toBody(content: string | Uint8Array | Content): Buffer | Content {
  if (typeof content === "string") return Buffer.from(content);
  if (ArrayBuffer.isView(content)) {
    return Buffer.from(content.buffer, content.byteOffset, content.length);
  }
  const hasSize = Number.isSafeInteger(content?.size) && content.size >= 0;
  if (hasSize && typeof content.read === "function") return content;
  throw new TypeError("serveContent: the content must be a string, bytes, or { size, read }");
}

function* piecesOf(bytes: Buffer): Generator<Buffer> {
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.subarray(at, at + PIECE_BYTES);
}

function typeOf(name: string): string | undefined {
  const type = name.includes(".") && lookup(name.slice(name.lastIndexOf(".")));
  if (!type) return undefined;
  return type.startsWith("text/") ? `${type}; charset=utf-8` : type;
}

async function sniff(r: Request, body: Buffer | Content): Promise<string> {
  if (Buffer.isBuffer(body)) return detectContentType(body);
  const chunks: Buffer[] = [];
  const collector = {
    write: (chunk: string | Uint8Array) => void chunks.push(Buffer.from(chunk)),
    flush: () => Promise.resolve(),
  };
  if (body.size > 0) await copy(collector, r, await body.read(0, Math.min(body.size, 512)));
  return detectContentType(Buffer.concat(chunks));
}
