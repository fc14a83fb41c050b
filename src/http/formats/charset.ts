import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { trimBlanks } from "./bytes";
import { BodyError } from "./body-error";

/** The lower-case part of a Content-Type or Content-Disposition before its parameters. */
export function mediaType(value: string): string {
  return (value.split(";", 1)[0] ?? "").trim().toLowerCase();
}

// Not util.MIMEType, which takes quadratic time over a run of spaces and drops every backslash.
const PARAMETER = /;[ \t]*([^=; \t]+)[ \t]*=[ \t]*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

/** One parameter of a Content-Type or Content-Disposition, unquoted. */
export function parameter(value: string, name: string): string | undefined {
  if (!value.includes(";")) return undefined;
  for (const [, key = "", quoted, bare = ""] of value.matchAll(PARAMETER)) {
    if (key.toLowerCase() !== name) continue;
    // Browsers do not escape a backslash in a file name, so one before a letter stands for itself.
    return quoted?.replace(/\\([()<>@,;:\\"/[\]?=])/g, "$1") ?? trimBlanks(bare);
  }
  return undefined;
}

/** The encoding that the first bytes announce with a byte-order mark. */
export function markedCharset(bytes: Buffer): string | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return "utf-32be";
  return undefined;
}

/** The standard name of a charset. Throws a 415 if it is unknown. */
export function encodingOf(charset: string): string {
  try {
    return new TextDecoder(charset).encoding;
  } catch {
    throw new BodyError(415, `unsupported charset ${JSON.stringify(charset)}; send UTF-8`);
  }
}

/** Decodes by the byte-order mark, else the declared charset, else UTF-8. It never guesses. */
export function decodeText(bytes: Buffer, declared?: string, what = "request body"): string {
  const charset = markedCharset(bytes) ?? (declared || undefined);
  const encoding = charset === undefined ? "utf-8" : encodingOf(charset);
  if (!encoding.startsWith("utf-16") && looksLikeUtf16(bytes)) {
    throw new BodyError(400, `${what} looks like UTF-16 without a byte-order mark; send UTF-8`);
  }
  if (charset === undefined && isUtf8(bytes)) return bytes.toString();
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node 20 decodes windows-1252 as Latin-1 and loses the euro sign.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    const advice = "send UTF-8, or name the charset in Content-Type";
    throw new BodyError(400, `${what} is not valid ${encoding.toUpperCase()}; ${advice}`);
  }
}

function looksLikeUtf16(bytes: Buffer): boolean {
  if (bytes.length < 4 || (bytes[0] === 0) === (bytes[1] === 0)) return false;
  return (bytes[0] === 0) === (bytes[2] === 0) && (bytes[1] === 0) === (bytes[3] === 0);
}
