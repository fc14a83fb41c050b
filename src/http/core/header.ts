import { inspect, type InspectOptions } from "node:util";
import { fromHeaderBytes, isToken, toBytes, trimBlanks } from "../formats/bytes";
import { canonicalName, FieldList, type Fields, pairsOf } from "./internal/fields";
import { logToStderr } from "./internal/log";

/** A response header named `Trailer:Name` is sent after the body, as the trailer `Name`. */
export const TRAILER_PREFIX = "Trailer:";

/**
 * The header of a request or a response. Names ignore letter case and may repeat.
 * A value stays on its line: line breaks and other control characters become spaces.
 */
export class Header implements Iterable<[name: string, values: string[]]> {
  /** @internal */
  fields: Fields;
  /** @internal The `Trailer:Name` fields, kept apart because they are no part of the head. */
  trailerFields: Fields | undefined;

  constructor();
  /** @internal */
  constructor(fields: Fields, trailerFields?: Fields);
  constructor(fields: Fields = new FieldList(), trailerFields?: Fields) {
    this.fields = fields;
    this.trailerFields = trailerFields;
  }

  /** The first value, or "" if there is none. */
  get(name: string): string {
    return fromHeaderBytes(this.#fieldsFor(name).first(canonicalName(name)) ?? "");
  }

  values(name: string): string[] {
    return this.#fieldsFor(name).values(canonicalName(name)).map(fromHeaderBytes);
  }

  has(name: string): boolean {
    return this.#fieldsFor(name).first(canonicalName(name)) !== undefined;
  }

  /** Replaces every value of `name`. */
  set(name: string, value: string): void {
    this.del(name);
    this.add(name, value);
  }

  /** Adds a value after those that `name` has. */
  add(name: string, value: string): void {
    const fields = this.#fieldsFor(name);
    if (isToken(fields === this.fields ? name : name.slice(TRAILER_PREFIX.length))) {
      fields.add(canonicalName(name), toLine(name, value));
    } else {
      logToStderr(`dropped the header ${JSON.stringify(name)}: its name is not an HTTP token`);
    }
  }

  del(name: string): void {
    this.#fieldsFor(name).remove(canonicalName(name));
  }

  clone(): Header {
    return new Header(this.fields.copy(), this.trailerFields?.copy());
  }

  /** Yields each name once, spelled like `Content-Type`, with its values. */
  *[Symbol.iterator](): IterableIterator<[name: string, values: string[]]> {
    const lines = [...this.fields.lines(), ...(this.trailerFields?.lines() ?? [])];
    for (const name of new Set(lines.filter((_, i) => i % 2 === 0))) {
      yield [name, this.values(name)];
    }
  }

  /** Each name with its values. JSON.stringify and console.log show this. */
  toJSON(): Record<string, string[]> {
    return Object.fromEntries(this);
  }

  /** @internal */
  [inspect.custom](_depth: number, options: InspectOptions): string {
    return `Header ${inspect(this.toJSON(), options)}`;
  }

  /** @internal Takes on the fields of `other`, in place of its own. */
  resetTo(other: Header): void {
    const pairs = pairsOf(other.fields);
    for (const [name] of pairsOf(this.fields)) this.fields.remove(name);
    for (const [name, value] of pairs) this.fields.add(name, value);
    this.trailerFields = other.trailerFields?.copy();
  }

  /** @internal Hands its fields to a new Header, and keeps a copy that can no longer affect them. */
  detach(): Header {
    const detached = new Header(this.fields, this.trailerFields?.copy());
    this.fields = this.fields.copy();
    return detached;
  }

  #fieldsFor(name: string): Fields {
    return name.startsWith(TRAILER_PREFIX) ? (this.trailerFields ??= new FieldList()) : this.fields;
  }
}

/** The items of a comma-separated header, such as Connection or Trailer. */
export function listedIn(header: Header, name: string): string[] {
  return header.values(name).flatMap((line) => line.split(",").map((item) => item.trim()));
}

function toLine(name: string, given: unknown): string {
  if (typeof given !== "string" && typeof given !== "number") {
    throw new TypeError(`the header ${name} needs a string; got ${typeof given}`);
  }
  const value = String(given);
  if (/^[!-~]([ -~]*[!-~])?$/.test(value)) return value;
  return trimBlanks(toBytes(value).replace(/[^\t -~\x80-\xff]/g, " "));
}
