// Not busboy: it drops or garbles a field in a declared charset, and skips bad parts in silence.
import { fromHeaderBytes, unescapeBytes } from "./bytes";
import { BodyError } from "./body-error";
import { decodeText, mediaType, parameter } from "./charset";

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
export function parseParts(parts: Buffer[], charset: string | undefined): FormData {
  const form = new FormData();
  for (const [index, part] of parts.entries()) {
    const start = part.toString("latin1", 0, MAX_PART_HEADER_BYTES);
    const blankLine = /(^|\n)\r?(\n|$)/.exec(start);
    if (!blankLine) throw malformed(`the header of part ${index + 1} has no end`);
    const head = start.slice(0, blankLine.index).replace(/\r?\n[ \t]+/g, " ");
    const content = part.subarray(blankLine.index + blankLine[0].length);

    const disposition = /^content-disposition:(.*)/im.exec(head)?.[1] ?? "";
    const name = dispositionText(disposition, "name");
    if (mediaType(disposition) !== "form-data" || name === undefined) {
      throw malformed(`part ${index + 1} has no Content-Disposition with form-data and a name`);
    }
    const type = /^content-type:(.*)/im.exec(head)?.[1]?.trim() ?? "";
    const quotedPrintable = /^content-transfer-encoding:[ \t]*quoted-printable/im.test(head);
    const bytes = quotedPrintable ? decodeQuotedPrintable(content) : content;
    const fileName = dispositionText(disposition, "filename");
    if (fileName) {
      const baseName = fileName.split("/").findLast(Boolean) ?? "/";
      form.append(name, new File([new Uint8Array(bytes)], baseName, { type }));
    } else {
      const what = `form field ${JSON.stringify(name)}`;
      form.append(name, decodeText(bytes, parameter(type, "charset") ?? charset, what));
    }
  }
  return form;
}

/** A parameter in its plain form, or as `filename*=UTF-8''caf%C3%A9`, which comes first. */
function dispositionText(disposition: string, key: string): string | undefined {
  const extended = /^([^']+)'[^']*'(.*)$/.exec(parameter(disposition, key + "*") ?? "");
  if (extended) {
    const bytes = Buffer.from(unescapeBytes(extended[2] ?? ""), "latin1");
    return decodeText(bytes, extended[1], `a part's ${key}`);
  }
  const plain = parameter(disposition, key);
  return plain && fromHeaderBytes(plain);
}

function decodeQuotedPrintable(content: Buffer): Buffer {
  const escaped = content
    .toString("latin1")
    .replaceAll("%", "%25")
    .replace(/=\r?\n/g, "");
  return Buffer.from(unescapeBytes(escaped.replace(/=(?=[\da-f]{2})/gi, "%")), "latin1");
}

function malformed(fault: string): BodyError {
  return new BodyError(400, `malformed multipart form: ${fault}`);
}
