// Node hands over and takes the wire as "byte strings": one character, 0 to 255, for each byte.
import { isUtf8 } from "node:buffer";

export function isAscii(text: string): boolean {
  return !/[\u0080-\uffff]/.test(text);
}

/** The UTF-8 bytes of `text`. */
export function toBytes(text: string): string {
  return isAscii(text) ? text : Buffer.from(text).toString("latin1");
}

/** Reads bytes as UTF-8. What is not UTF-8 becomes U+FFFD. */
export function fromBytes(bytes: string): string {
  return isAscii(bytes) ? bytes : Buffer.from(bytes, "latin1").toString();
}

/** Reads a header's bytes as UTF-8, or else as Latin-1, which HTTP once prescribed. */
export function fromHeaderBytes(bytes: string): string {
  return !isAscii(bytes) && isUtf8(Buffer.from(bytes, "latin1")) ? fromBytes(bytes) : bytes;
}

const HEX_VALUES = Int8Array.from({ length: 256 }, (_, byte) => {
  const value = parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(value) ? -1 : value;
});

/** The byte that the two hex digits at `at` spell, or a negative number if they are not there. */
export function hexAt(bytes: Uint8Array, at: number): number {
  return ((HEX_VALUES[bytes[at] ?? 0] ?? -1) << 4) | (HEX_VALUES[bytes[at + 1] ?? 0] ?? -1);
}

const [PERCENT, PLUS, SPACE] = [0x25, 0x2b, 0x20];

/**
 * Turns each `%XX` into its byte, and leaves any other `%` alone. In a form, `+` is a space.
 * A loop over bytes, because a replace with millions of matches takes seconds.
 */
export function unescapeInPlace(bytes: Buffer, isForm = false): Buffer {
  if (!bytes.includes(PERCENT) && !(isForm && bytes.includes(PLUS))) return bytes;
  const plus = isForm ? SPACE : PLUS;
  let size = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes[i] ?? 0;
    const spelled = byte === PERCENT ? hexAt(bytes, i + 1) : -1;
    bytes[size++] = spelled >= 0 ? spelled : byte === PLUS ? plus : byte;
    if (spelled >= 0) i += 2;
  }
  return bytes.subarray(0, size);
}

export function unescapeBytes(escaped: string): string {
  if (!escaped.includes("%")) return escaped;
  return unescapeInPlace(Buffer.from(escaped, "latin1")).toString("latin1");
}

/** Makes a function that writes as `%XX` each byte that `unsafe` matches. */
export function escaper(unsafe: RegExp, digits = "0123456789ABCDEF"): (bytes: string) => string {
  const isUnsafe = Array.from({ length: 256 }, (_, byte) => unsafe.test(String.fromCharCode(byte)));
  return (bytes) => {
    if (!unsafe.test(bytes)) return bytes;
    // Byte by byte, because a replace with a callback is several times slower on a long path.
    const escaped = Buffer.allocUnsafe(bytes.length * 3);
    let size = 0;
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes.charCodeAt(i);
      escaped[size++] = isUnsafe[byte] ? PERCENT : byte;
      if (!isUnsafe[byte]) continue;
      escaped[size++] = digits.charCodeAt(byte >> 4);
      escaped[size++] = digits.charCodeAt(byte & 15);
    }
    return escaped.toString("latin1", 0, size);
  };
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
