import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { BodyError } from "./body-error";

/** The encoding that the first bytes announce with a byte-order mark. */
export function markedCharset(bytes: Buffer): string | undefined {
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? "utf-32le" : "utf-16le";
  if (a === 0xfe && b === 0xff) return "utf-16be";
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return "utf-32be";
  return undefined;
}

// The Encoding standard reads these as windows-1252, which would make "Ã©" of a UTF-8 "é".
const ASCII_LABELS = ["ascii", "us-ascii", "ansi_x3.4-1968"];

/** By label. Making one is costly, and a form may need it for each of its fields. */
const decoders = new Map<string, TextDecoder>();

function decoderFor(charset: string): TextDecoder {
  const label = charset.trim().toLowerCase();
  try {
    const name = ASCII_LABELS.includes(label) ? "utf-8" : label;
    const decoder = decoders.get(label) ?? new TextDecoder(name, { fatal: true });
    decoders.set(label, decoder);
    return decoder;
  } catch {
    throw new BodyError(415, `unsupported charset ${JSON.stringify(charset)}; send UTF-8`);
  }
}

/** The standard name of the encoding that `decodeText` would use. Throws a 415 if it is unknown. */
export function encodingOf(bytes: Buffer, declared: string | undefined, what: string): string {
  const charset = markedCharset(bytes) ?? declared;
  const encoding = charset ? decoderFor(charset).encoding : "utf-8";
  if (!encoding.startsWith("utf-16") && looksLikeUtf16(bytes)) {
    throw new BodyError(400, `${what} looks like UTF-16 without a byte-order mark; send UTF-8`);
  }
  return encoding;
}

/** Decodes by the byte-order mark, else the declared charset, else UTF-8. It never guesses. */
export function decodeText(bytes: Buffer, declared?: string, what = "request body"): string {
  const encoding = encodingOf(bytes, declared, what);
  if (encoding === "utf-8") {
    if (!isUtf8(bytes)) throw notValid(what, encoding);
    return bytes.toString("utf8", markedCharset(bytes) ? 3 : 0);
  }
  try {
    return decodeWith(decoderFor(encoding), bytes);
  } catch {
    decoders.delete(encoding); // it has stopped in mid-stream
    throw notValid(what, encoding);
  }
}

export function decodeWith(decoder: TextDecoder, bytes: Buffer): string {
  // Unless it streams, Node 20 decodes windows-1252 as Latin-1 and loses the euro sign.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

export function notValid(what: string, encoding: string): BodyError {
  const advice = "send UTF-8, or name the charset in Content-Type";
  return new BodyError(400, `${what} is not valid ${encoding.toUpperCase()}; ${advice}`);
}

function looksLikeUtf16(bytes: Buffer): boolean {
  if (bytes.length < 4 || (bytes[0] === 0) === (bytes[1] === 0)) return false;
  return (bytes[0] === 0) === (bytes[2] === 0) && (bytes[1] === 0) === (bytes[3] === 0);
}
