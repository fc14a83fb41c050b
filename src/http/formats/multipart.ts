// Not busboy: it drops or garbles a field in a declared charset, and skips bad parts in silence.
import { BodyError } from "./body-error";
import { fromHeaderBytes, hexAt, unescapeInPlace } from "./bytes";
import { decodeText } from "./charset";
import { type Field, Form, toFile } from "./form";
import { mediaType, parameter } from "./media-type";

const MAX_PART_HEADER_BYTES = 16 * 1024;

export function boundaryOf(contentType: string): string {
  if (mediaType(contentType) !== "multipart/form-data") {
    throw new BodyError(415, "Content-Type is not multipart/form-data");
  }
  const boundary = parameter(contentType, "boundary");
  if (!boundary) throw malformed("Content-Type names no boundary");
  if (boundary.length > 256) throw malformed("the boundary is longer than 256 characters");
  return boundary;
}

/** Splits a multipart body into its parts as it arrives, so that a limit is met at once. */
export class PartFinder {
  /** The lines between the parts: where each begins and ends. */
  readonly #dividers: { start: number; end: number }[] = [];
  readonly #divider: RegExp;
  readonly #maxParts: number;
  #closed = false;
  /** The text at the end of the last chunk, in which a divider may have begun. */
  #tail = "\n";
  #offset = -1;
  #lineBreak = "";

  constructor(boundary: string, maxParts: number) {
    const literal = boundary.replace(/\W/g, "\\$&");
    this.#divider = new RegExp(`\\n--${literal}(--)?[ \\t]{0,64}(\\r?\\n)`, "g");
    this.#maxParts = maxParts;
  }

  scan(chunk: Buffer): void {
    if (this.#closed) return;
    const text = this.#tail + chunk.toString("latin1");
    let searched = Math.max(0, text.length - 512);
    for (const { 0: line, 1: closing, 2: lineBreak = "", index } of text.matchAll(this.#divider)) {
      // The first divider decides between CRLF and the bare LF of a hand-written body.
      const isFirst = this.#lineBreak === "";
      if (isFirst) this.#lineBreak = lineBreak;
      else if (this.#lineBreak === "\r\n" && text[index - 1] !== "\r") continue;
      const start = this.#offset + index + 1 - this.#lineBreak.length;
      this.#dividers.push({ start, end: this.#offset + index + line.length });
      this.#closed = closing !== undefined;
      if (this.#closed) return;
      if (this.#dividers.length > this.#maxParts) {
        throw new BodyError(413, `multipart form has more than ${this.#maxParts} parts`);
      }
      searched = Math.max(searched, index + line.length);
    }
    this.#tail = text.slice(searched);
    this.#offset += searched;
  }

  /** The parts of the whole `body`, once every chunk of it has been scanned. */
  parts(body: Buffer): Buffer[] {
    this.scan(Buffer.from("\r\n")); // the last line needs no line break
    if (!this.#closed) throw malformed("it ends before the closing boundary");
    return this.#dividers.slice(1).map(({ start }, i) => {
      return body.subarray(this.#dividers[i]?.end, start);
    });
  }
}

/** Reads parts into fields and files. `charset` is that of fields which declare none. */
export function parseParts(parts: Buffer[], charset: string | undefined): Form {
  const fields = parts.map((part, index): Field => {
    try {
      return parsePart(part, index + 1, charset);
    } catch (fault) {
      const read = (): never => {
        throw fault;
      };
      return { name: undefined, read, bytes: () => part };
    }
  });
  return new Form(fields);
}

function parsePart(part: Buffer, number: number, charset: string | undefined): Field {
  const start = part.toString("latin1", 0, MAX_PART_HEADER_BYTES);
  // A part with no content may end with its header. The end of `start` is not always the part's.
  const isWhole = start.length === part.length;
  const blankLine = (isWhole ? /(^|\n)\r?(\n|$)/ : /(^|\n)\r?\n/).exec(start);
  if (!blankLine) {
    throw malformed(`the header of part ${number} has no end in ${MAX_PART_HEADER_BYTES} bytes`);
  }
  const head = start.slice(0, blankLine.index).replace(/\r?\n[ \t]+/g, " ");
  const content = part.subarray(blankLine.index + blankLine[0].length);

  const disposition = /^content-disposition:(.*)/im.exec(head)?.[1] ?? "";
  const name = dispositionText(disposition, "name");
  if (mediaType(disposition) !== "form-data" || name === undefined) {
    throw malformed(`part ${number} has no Content-Disposition with form-data and a name`);
  }
  const type = /^content-type:(.*)/im.exec(head)?.[1]?.trim() ?? "";
  const isQuotedPrintable = /^content-transfer-encoding:[ \t]*quoted-printable/im.test(head);
  const bytes = (): Buffer => (isQuotedPrintable ? decodeQuotedPrintable(content) : content);
  const read = (): string | File => {
    const fileName = dispositionText(disposition, "filename");
    if (fileName) return toFile(bytes(), fileName.split("/").findLast(Boolean) ?? "/", type);
    const what = `form field ${JSON.stringify(name)}`;
    return decodeText(bytes(), parameter(type, "charset") ?? charset, what);
  };
  return { name, read, bytes };
}

/** A parameter in its plain form, or as `filename*=UTF-8''caf%C3%A9`, which comes first. */
function dispositionText(disposition: string, key: string): string | undefined {
  const extended = /^([^']+)'[^']*'(.*)$/.exec(parameter(disposition, key + "*") ?? "");
  if (extended) {
    const bytes = unescapeInPlace(Buffer.from(extended[2] ?? "", "latin1"));
    return decodeText(bytes, extended[1], `a part's ${key}`);
  }
  const plain = parameter(disposition, key);
  return plain && fromHeaderBytes(plain);
}

const [EQUALS, CR, LF] = [0x3d, 0x0d, 0x0a];

/** `=XX` is a byte, and `=` at the end of a line joins it to the next. Any other `=` stays. */
function decodeQuotedPrintable(content: Buffer): Buffer {
  const bytes = Buffer.alloc(content.length);
  let size = 0;
  for (let i = 0; i < content.length; i++) {
    const byte = content[i] ?? 0;
    const spelled = byte === EQUALS ? hexAt(content, i + 1) : -1;
    if (spelled >= 0) {
      bytes[size++] = spelled;
      i += 2;
    } else if (byte === EQUALS && content[i + 1] === LF) i += 1;
    else if (byte === EQUALS && content[i + 1] === CR && content[i + 2] === LF) i += 2;
    else bytes[size++] = byte;
  }
  return bytes.subarray(0, size);
}

function malformed(fault: string): BodyError {
  return new BodyError(400, `malformed multipart form: ${fault}`);
}
