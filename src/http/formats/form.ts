import { fromBytes, toBytes, unescapeBytes } from "./bytes";
import { BodyError } from "./body-error";
import { decodeText, encodingOf, markedCharset } from "./charset";

/**
 * Parses `a=1&b=2` from a byte string, by the URL standard. URLSearchParams cannot do it: it knows
 * UTF-8 only, and Node's garbles a value that has both a stray `%` and non-ASCII text.
 */
export function parsePairs(
  bytes: string,
  decode: (bytes: string) => string = fromBytes,
  maxFields = Infinity,
): URLSearchParams {
  const pairs = new URLSearchParams();
  const read = (part: string): string => decode(unescapeBytes(part.replaceAll("+", " ")));
  for (const [, name = "", value = ""] of bytes.matchAll(/(?=[^&])([^&=]*)=?([^&]*)/g)) {
    if (pairs.size >= maxFields) throw new BodyError(413, `form has more than ${maxFields} fields`);
    pairs.append(read(name), read(value));
  }
  return pairs;
}

/** Parses an application/x-www-form-urlencoded body. */
export function parseUrlencoded(
  body: Buffer,
  charset: string | undefined,
  maxFields: number,
): URLSearchParams {
  const encoding = encodingOf(markedCharset(body) ?? (charset || "utf-8"));
  if (encoding.startsWith("utf-")) {
    return parsePairs(toBytes(decodeText(body, charset)), fromBytes, maxFields);
  }
  // In a legacy charset the escapes stand for that charset's bytes, so unescape first.
  const decode = (bytes: string): string => decodeText(Buffer.from(bytes, "latin1"), charset);
  return parsePairs(body.toString("latin1"), decode, maxFields);
}
