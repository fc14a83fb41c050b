// Node hands over and takes the wire as "byte strings": one character, 0 to 255, for each byte.
import { isUtf8 } from "node:buffer";

const NON_ASCII = /[\u0080-\uffff]/;

/** The UTF-8 bytes of `text`. */
export function toBytes(text: string): string {
  return NON_ASCII.test(text) ? Buffer.from(text).toString("latin1") : text;
}

/** Reads bytes as UTF-8. What is not UTF-8 becomes U+FFFD. */
export function fromBytes(bytes: string): string {
  return NON_ASCII.test(bytes) ? Buffer.from(bytes, "latin1").toString() : bytes;
}

/** Reads a header's bytes as UTF-8, or else as Latin-1, which HTTP once prescribed. */
export function fromHeaderBytes(bytes: string): string {
  return NON_ASCII.test(bytes) && isUtf8(Buffer.from(bytes, "latin1")) ? fromBytes(bytes) : bytes;
}

/** Turns each `%XX` into its byte, and leaves any other `%` alone. */
export function unescapeBytes(escaped: string): string {
  if (!escaped.includes("%")) return escaped;
  return escaped.replace(/%[\da-f]{2}/gi, (code) =>
    String.fromCharCode(parseInt(code.slice(1), 16)),
  );
}

export function escapeByte(byte: string): string {
  return "%" + byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0");
}

export function hasBadEscape(escaped: string): boolean {
  return /%(?![\da-f]{2})/i.test(escaped);
}

/** Trims spaces and tabs. String.trim would also take 0xA0, which can be part of a character. */
export function trimBlanks(text: string): string {
  return text.slice(text.search(/[^ \t]|$/), text.search(/(?<![ \t])[ \t]*$/));
}

/** Whether `text` may be a method, a header name or a cookie name. */
export function isToken(text: string): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(text);
}
