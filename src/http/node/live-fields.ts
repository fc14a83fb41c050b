// Headers that live on Node's own objects, so that a handler and Express code see the same ones.
import type { IncomingMessage, OutgoingHttpHeaders, OutgoingMessage } from "node:http";
import {
  canonicalName,
  FieldList,
  type Fields,
  pairsOf,
  parseFields,
} from "../core/internal/fields";
import { pastFence } from "./fence";

export class ResponseFields implements Fields {
  constructor(private readonly res: OutgoingMessage) {}

  first(name: string): string | undefined {
    const value = this.res.getHeader(name);
    return typeof value === "object" ? toList(value)[0] : value?.toString();
  }

  values(name: string): string[] {
    return toList(this.res.getHeader(name));
  }

  add(name: string, value: string): void {
    if (this.res.headersSent) return;
    const all = this.res.hasHeader(name) ? [...this.values(name), value] : value;
    pastFence(this.res, () => this.res.setHeader(name, all));
  }

  remove(name: string): void {
    // Removing some headers, even if absent, also stops Node from adding them.
    if (!this.res.hasHeader(name) || this.res.headersSent) return;
    pastFence(this.res, () => this.res.removeHeader(name));
  }

  lines(): string[] {
    return this.copy().lines();
  }

  copy(): FieldList {
    const headers = this.res.getHeaders();
    return new FieldList(() => linesOf(Object.keys(headers), (name) => toList(headers[name])));
  }
}

/** A view of `req.headers`. Lines that Node has folded into one stay apart until it changes. */
export class RequestFields implements Fields {
  readonly #req: IncomingMessage;
  /** Every line as it was sent or added. */
  readonly #unfolded: FieldList;
  /** The names that a Request sees differently from `req`. They are in #unfolded alone. */
  readonly #apart = ["Host", "Transfer-Encoding", "__proto__"];

  constructor(req: IncomingMessage, raw: readonly string[]) {
    this.#req = req;
    this.#unfolded = new FieldList(() => this.#asGoReads(raw));
    const { headers } = req;
    if (headers["transfer-encoding"]) this.#apart.push("Trailer");
    if (!("cache-control" in headers) && this.first("Pragma") === "no-cache") {
      this.#apart.push("Cache-Control");
      this.add("Cache-Control", "no-cache");
    }
  }

  first(name: string): string | undefined {
    return this.values(name)[0];
  }

  values(name: string): string[] {
    if (this.#apart.includes(name)) return this.#unfolded.values(name);
    const key = name.toLowerCase();
    const current = Object.hasOwn(this.#req.headers, key) ? this.#req.headers[key] : undefined;
    if (typeof current !== "string") return toList(current);
    const lines = this.#unfolded.values(name);
    return lines.length > 1 && fold(key, lines) === current ? lines : [current];
  }

  add(name: string, value: string): void {
    const lines = [...this.values(name), value];
    this.#unfolded.remove(name);
    for (const line of lines) this.#unfolded.add(name, line);
    const key = name.toLowerCase();
    if (!this.#apart.includes(name)) this.#req.headers[key] = fold(key, lines);
  }

  remove(name: string): void {
    this.#unfolded.remove(name);
    if (!this.#apart.includes(name)) delete this.#req.headers[name.toLowerCase()];
  }

  lines(): string[] {
    const names = new Set([...Object.keys(this.#req.headers).map(canonicalName), ...this.#apart]);
    return linesOf([...names], (name) => this.values(name));
  }

  copy(): FieldList {
    return new FieldList(this.lines());
  }

  #asGoReads(raw: readonly string[]): string[] {
    const fields = parseFields(raw);
    if (fields.first("Transfer-Encoding")) fields.remove("Trailer");
    fields.remove("Transfer-Encoding");
    fields.remove("Host");
    return fields.lines();
  }
}

/** Fields on `req` that start as a copy of `source`. */
export function moveToRequest(req: IncomingMessage, source: Fields): Fields {
  const pairs = pairsOf(source);
  req.headers = req.headers.host === undefined ? {} : { host: req.headers.host };
  const fields = new RequestFields(req, []);
  for (const [name, value] of pairs) fields.add(name, value);
  return fields;
}

// Node's manual lists these under message.headers: of several lines, it keeps the first.
const SINGLE = new Set(
  `age authorization content-length content-type etag expires from host if-modified-since
  if-unmodified-since last-modified location max-forwards proxy-authorization referer retry-after
  server user-agent`.split(/\s+/),
);

function fold(key: string, lines: string[]): string | string[] | undefined {
  if (key === "set-cookie") return lines;
  return SINGLE.has(key) ? lines[0] : lines.join(key === "cookie" ? "; " : ", ");
}

function linesOf(names: string[], valuesOf: (name: string) => string[]): string[] {
  return names.flatMap((name) => valuesOf(name).flatMap((value) => [canonicalName(name), value]));
}

function toList(value: OutgoingHttpHeaders[string]): string[] {
  if (value === undefined) return [];
  return Array.isArray(value) ? value.map(String) : [String(value)];
}
