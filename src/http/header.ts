import { fromHeaderBytes, isToken, toBytes, trimBlanks } from "./bytes";
import { logToStderr } from "./log";

/** A response header named `Trailer:Name` is sent after the body, as the trailer `Name`. */
export const TRAILER_PREFIX = "Trailer:";

/** Where a Header keeps its lines. Names are canonical, and values are byte strings. */
export interface Fields {
  values(name: string): string[];
  replace(name: string, values: readonly string[]): void;
  /** Every line as Node takes them: name, value, name, value… */
  lines(): string[];
}

export class FieldList implements Fields {
  #lines: string[];

  constructor(lines: string[] = []) {
    this.#lines = lines;
  }

  values(name: string): string[] {
    const lines = this.#lines;
    const values: string[] = [];
    for (let i = 0; i < lines.length; i += 2) {
      if (lines[i] === name) values.push(lines[i + 1] ?? "");
    }
    return values;
  }

  replace(name: string, values: readonly string[]): void {
    const lines = this.#lines;
    for (let i = lines.length - 2; i >= 0; i -= 2) {
      if (lines[i] === name) lines.splice(i, 2);
    }
    for (const value of values) lines.push(name, value);
  }

  lines(): string[] {
    return this.#lines;
  }
}

/**
 * The header of a request or a response. Names ignore letter case and may repeat.
 * A value stays on its line: line breaks and other control characters become spaces.
 */
export class Header implements Iterable<[name: string, values: string[]]> {
  /** @internal */
  fields: Fields = new FieldList();

  /** @internal */
  static over(fields: Fields): Header {
    const header = new Header();
    header.fields = fields;
    return header;
  }

  /** @internal Reads one of Node's raw lists: name, value, name, value… */
  static parse(raw: readonly string[]): Header {
    return Header.over(new FieldList(raw.map((text, i) => (i % 2 ? text : canonicalName(text)))));
  }

  /** The first value, or "" if there is none. */
  get(name: string): string {
    return fromHeaderBytes(this.fields.values(canonicalName(name))[0] ?? "");
  }

  values(name: string): string[] {
    return this.fields.values(canonicalName(name)).map(fromHeaderBytes);
  }

  has(name: string): boolean {
    return this.fields.values(canonicalName(name)).length > 0;
  }

  /** Replaces every value of `name`. */
  set(name: string, value: string): void {
    if (acceptName(name)) this.fields.replace(canonicalName(name), [toLine(value)]);
  }

  /** Adds a value after those that `name` has. */
  add(name: string, value: string): void {
    if (!acceptName(name)) return;
    const key = canonicalName(name);
    this.fields.replace(key, [...this.fields.values(key), toLine(value)]);
  }

  del(name: string): void {
    this.fields.replace(canonicalName(name), []);
  }

  clone(): Header {
    return Header.over(new FieldList(this.fields.lines().slice()));
  }

  /** Yields each name once, spelled like `Content-Type`, with its values. */
  *[Symbol.iterator](): IterableIterator<[name: string, values: string[]]> {
    const names = new Set(this.fields.lines().filter((_, i) => i % 2 === 0));
    for (const name of names) yield [name, this.values(name)];
  }
}

/** The items of a comma-separated header, such as Connection or Trailer. */
export function listedIn(header: Header, name: string): string[] {
  return header.values(name).flatMap((line) => line.split(",").map((item) => item.trim()));
}

// Clients choose names too, so the cache is bounded in count and in length.
const canonicalNames = new Map<string, string>();

export function canonicalName(name: string): string {
  let canonical = canonicalNames.get(name);
  if (canonical === undefined) {
    canonical = name.toLowerCase().replace(/(?<=^|[-:])[a-z]/g, (letter) => letter.toUpperCase());
    if (canonicalNames.size < 1000 && name.length < 100) canonicalNames.set(name, canonical);
  }
  return canonical;
}

function acceptName(name: string): boolean {
  if (isToken(name.startsWith(TRAILER_PREFIX) ? name.slice(TRAILER_PREFIX.length) : name)) {
    return true;
  }
  logToStderr(`dropped the header ${JSON.stringify(name)}: its name is not an HTTP token`);
  return false;
}

function toLine(value: string | number): string {
  return trimBlanks(toBytes(String(value)).replace(/[^\t -~\x80-\xff]/g, " "));
}
