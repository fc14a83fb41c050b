// Not URLSearchParams for parsing: it knows UTF-8 only, and Node's garbles a value that has both a
// stray `%` and non-ASCII text.
import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { BodyError } from "./body-error";
import { toBytes, unescapeToBuffer } from "./bytes";
import { decodeText, decodeWith, encodingOf, markedCharset, notValid } from "./charset";
import { type Field, Form } from "./form";

/** Makes a field of a name and a value, both still escaped byte strings. */
type FieldMaker = (name: string, value: string) => Field;

export function parseQuery(query: string): Form {
  return parsePairs(toBytes(query), utf8Field, Infinity);
}

/** Parses an application/x-www-form-urlencoded body. */
export function parseUrlencoded(
  body: Buffer,
  charset: string | undefined,
  maxFields: number,
): Form {
  const encoding = encodingOf(body, charset, "request body");
  if (encoding.startsWith("utf-16")) {
    return parsePairs(toBytes(decodeText(body, charset)), utf8Field, maxFields);
  }
  const bytes = body.toString("latin1", markedCharset(body) ? 3 : 0);
  if (encoding !== "utf-8") return parsePairs(bytes, legacyFields(encoding), maxFields);
  return parsePairs(bytes, isUtf8(body) ? utf8Field : doubtfulField, maxFields);
}

/** Splits `a=1&b=2`, by the URL standard. */
function parsePairs(bytes: string, toField: FieldMaker, maxFields: number): Form {
  const fields: Field[] = [];
  for (let start = 0, end: number; start < bytes.length; start = end + 1) {
    end = bytes[start] === "&" ? start : bytes.indexOf("&", start);
    if (end < 0) end = bytes.length;
    if (end === start) continue;
    if (fields.length >= maxFields) {
      throw new BodyError(413, `form has more than ${maxFields} fields`);
    }
    const pair = bytes.slice(start, end);
    const equals = pair.indexOf("=");
    fields.push(
      equals < 0 ? toField(pair, "") : toField(pair.slice(0, equals), pair.slice(equals + 1)),
    );
  }
  return new Form(fields);
}

function unescape(escaped: string): Buffer {
  return unescapeToBuffer(escaped, true);
}

/** An escape that is not UTF-8 becomes U+FFFD. */
function toText(escaped: string): string {
  return /[%+\x80-\xff]/.test(escaped) ? unescape(escaped).toString() : escaped;
}

function utf8Field(name: string, value: string): Field {
  return { name: toText(name), read: () => toText(value), bytes: () => unescape(value) };
}

/** A field of a body that has raw bytes which are not UTF-8, perhaps in this very field. */
function doubtfulField(name: string, value: string): Field {
  const field = utf8Field(name, value);
  if (isUtf8(Buffer.from(`${name}=${value}`, "latin1"))) return field;
  const read = (): never => {
    throw notValid(`form field ${JSON.stringify(field.name)}`, "utf-8");
  };
  return { ...field, read };
}

/** In a legacy charset the escapes stand for that charset's bytes, so they are undone first. */
function legacyFields(encoding: string): FieldMaker {
  const lenient = new TextDecoder(encoding);
  return (escapedName, value) => {
    const name = decodeWith(lenient, unescape(escapedName));
    const bytes = (): Buffer => unescape(value);
    const read = (): string => {
      const what = `form field ${JSON.stringify(name)}`;
      if (name.includes("\ufffd")) throw notValid(what, encoding);
      return decodeText(bytes(), encoding, what);
    };
    return { name, read, bytes };
  };
}
