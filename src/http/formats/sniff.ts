/* eslint-disable no-control-regex -- file signatures are made of control characters */

const HTML =
  /^[\t\n\f\r ]*<(!doctype html|html|head|script|iframe|h1|div|font|table|a|style|title|b|body|br|p|!--)[ >]/i;

// The signatures of the WHATWG MIME Sniffing standard that Go knows. The first match wins.
const SIGNATURES: [signature: RegExp, type: string, confirm?: (bytes: string) => boolean][] = [
  [HTML, "text/html; charset=utf-8"],
  [/^[\t\n\f\r ]*<\?xml/, "text/xml; charset=utf-8"],
  [/^%PDF-/, "application/pdf"],
  [/^%!PS-Adobe-/, "application/postscript"],
  [/^\xfe\xff../s, "text/plain; charset=utf-16be"],
  [/^\xff\xfe../s, "text/plain; charset=utf-16le"],
  [/^\xef\xbb\xbf./s, "text/plain; charset=utf-8"],
  [/^\0\0[\x01\x02]\0/, "image/x-icon"],
  [/^BM/, "image/bmp"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF.{4}WEBPVP/s, "image/webp"],
  [/^\x89PNG\r\n\x1a\n/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^FORM.{4}AIFF/s, "audio/aiff"],
  [/^ID3/, "audio/mpeg"],
  [/^OggS\0/, "application/ogg"],
  [/^MThd\0\0\0\x06/, "audio/midi"],
  [/^RIFF.{4}AVI /s, "video/avi"],
  [/^RIFF.{4}WAVE/s, "audio/wave"],
  [/^.{4}ftyp/s, "video/mp4", isMp4],
  [/^\x1a\x45\xdf\xa3/, "video/webm"],
  [/^.{34}LP/s, "application/vnd.ms-fontobject"],
  [/^\0\x01\0\0/, "font/ttf"],
  [/^OTTO/, "font/otf"],
  [/^ttcf/, "font/collection"],
  [/^wOFF/, "font/woff"],
  [/^wOF2/, "font/woff2"],
  [/^\x1f\x8b\x08/, "application/x-gzip"],
  [/^PK\x03\x04/, "application/zip"],
  [/^Rar!\x1a\x07\x01?\0/, "application/x-rar-compressed"],
  [/^\0asm/, "application/wasm"],
];

// Most responses are plain text, which this tells in one test rather than thirty.
const SOURCES = SIGNATURES.map(([{ source }]) => source);
const ANY_SIGNATURE = new RegExp(`^(?:${SOURCES.join("|")})`, "is");
const BINARY_BYTE = /[\0-\x08\x0b\x0e-\x1a\x1c-\x1f]/;

const SNIFFED_BYTES = 512;

/** The Content-Type that a response beginning with `content` gets if its handler sets none. */
export function detectContentType(content: Uint8Array | string): string {
  return sniff(Buffer.from(content.slice(0, SNIFFED_BYTES)).toString("latin1"));
}

export function sniff(bytes: string): string {
  const start = bytes.slice(0, SNIFFED_BYTES);
  if (ANY_SIGNATURE.test(start)) {
    for (const [signature, type, confirm] of SIGNATURES) {
      if (signature.test(start) && (confirm?.(start) ?? true)) return type;
    }
  }
  return BINARY_BYTE.test(start) ? "application/octet-stream" : "text/plain; charset=utf-8";
}

/** An MP4 file opens with a box: its size, "ftyp", a brand, a version, and more brands. */
function isMp4(bytes: string): boolean {
  const size = Buffer.from(bytes, "latin1").readUInt32BE();
  if (size > bytes.length || size % 4 !== 0) return false;
  return /^.{8}(.{8}(.{4})*)?mp4/s.test(bytes.slice(0, size));
}
