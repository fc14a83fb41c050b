// Not URLSearchParams for parsing: it knows UTF-8 only, and Node's garbles a value that has both a
// stray `%` and non-ASCII text.
import { isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { BodyError } from "./body-error";
import { fromBytes, unescapeInPlace } from "./bytes";
import { decodeText, decodeWith, encodingOf, markedCharset, notValid } from "./charset";
import { type Field, Form } from "./form";

/** Makes a field of a name and a value, both still escaped. */
type FieldMaker = (name: string, value: string) => Field;

export function parseQuery(query: string): Form {
  return parsePairs(query, textField, Infinity);
}

/** Parses an application/x-www-form-urlencoded body. */
export function parseUrlencoded(body: Buffer, maxFields: number, charset?: string): Form {
  const encoding = encodingOf(body, charset, "request body");
  if (encoding.startsWith("utf-16") || (encoding === "utf-8" && isUtf8(body))) {
    return parsePairs(decodeText(body, charset), textField, maxFields);
  }
  const bytes = body.toString("latin1", markedCharset(body) ? 3 : 0);
  const toField = encoding === "utf-8" ? doubtfulField : legacyFields(encoding);
  return parsePairs(bytes, toField, maxFields);
}

/** Splits `a=1&b=2`, by the URL standard. */
function parsePairs(form: string, toField: FieldMaker, maxFields: number): Form {
  const fields: Field[] = [];
  for (let start = 0, end: number; start < form.length; start = end + 1) {
    end = form[start] === "&" ? start : form.indexOf("&", start);
    if (end < 0) end = form.length;
    if (end === start) continue;
    if (fields.length >= maxFields) {
      throw new BodyError(413, `form has more than ${maxFields} fields`);
    }
    const pair = form.slice(start, end);
    const equals = pair.indexOf("=");
    const name = equals < 0 ? pair : pair.slice(0, equals);
    fields.push(toField(name, pair.slice(name.length + 1)));
  }
  return new Form(fields);
}

function unescape(escaped: string, encoding: BufferEncoding = "latin1"): Buffer {
  return unescapeInPlace(Buffer.from(escaped, encoding), true);
}

/** An escape that is not UTF-8 becomes U+FFFD. */
function toText(escaped: string): string {
  const isPlain = !escaped.includes("%") && !escaped.includes("+");
  return isPlain ? escaped : unescape(escaped, "utf8").toString();
}

function textField(name: string, value: string): Field {
  return { name: toText(name), read: () => toText(value) };
}

/** A field of a body that has raw bytes which are not UTF-8, perhaps in this very field. */
function doubtfulField(escapedName: string, value: string): Field {
  if (isUtf8(Buffer.from(`${escapedName}=${value}`, "latin1"))) {
    return textField(fromBytes(escapedName), fromBytes(value));
  }
  const name = unescape(escapedName).toString();
  const read = (): never => {
    throw notValid(`form field ${JSON.stringify(name)}`, "utf-8");
  };
  return { name, read, bytes: () => unescape(value) };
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
