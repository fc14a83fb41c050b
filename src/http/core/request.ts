import type { Readable } from "node:stream";
import { fromHeaderBytes } from "../formats/bytes";
import { type Cookie, parseCookies } from "../formats/cookie";
import type { ExpressObjects } from "../express/exchange";
import { assertAmount } from "./handler";
import { type Header, listedIn } from "./header";
import { Context } from "./context";
import type { Exchange, TLSState } from "./exchange";
import { mediaType } from "../formats/charset";
import type { RequestURL } from "../formats/url";

/** The route that a mux chose: its pattern, and its wildcards' names and values, in step. */
interface Matched {
  readonly pattern: string;
  readonly names: readonly string[];
  readonly values: readonly string[];
}

export const UNMATCHED: Matched = { pattern: "", names: [], values: [] };

/** A request, as a handler reads it. `Name` is what `pathValue` accepts. */
export class Request<Name extends string = string> {
  readonly url: RequestURL;
  /** @internal */
  readonly exchange: Exchange;
  /** @internal What stripPrefix and Express mounts have taken off the path, still escaped. */
  readonly prefix: string;
  /** @internal The mux sets this in place, so middleware around it can read `pattern` after. */
  matched = UNMATCHED;
  #context: Context | undefined;

  /** @internal */
  constructor(exchange: Exchange, url: RequestURL, prefix: string) {
    this.exchange = exchange;
    this.url = url;
    this.prefix = prefix;
  }

  get method(): string {
    return this.exchange.method;
  }

  /** Such as "HTTP/1.1". */
  get proto(): string {
    return `HTTP/${this.protoMajor}.${this.protoMinor}`;
  }

  get protoMajor(): number {
    return this.exchange.protoMajor;
  }

  get protoMinor(): number {
    return this.exchange.protoMinor;
  }

  /** The host that was asked for, with its port if the client gave one. */
  get host(): string {
    return this.exchange.host;
  }

  /** The target of the request line, exactly as sent. */
  get requestURI(): string {
    return this.exchange.requestURI;
  }

  /** The peer, such as "192.0.2.1:1234" or "[::1]:1234". */
  get remoteAddr(): string {
    return this.exchange.remoteAddr;
  }

  get tls(): TLSState | undefined {
    return this.exchange.tls;
  }

  /** As in Go, it lacks Host and Transfer-Encoding, which have fields of their own. */
  get header(): Header {
    return this.exchange.header;
  }

  /** The headers after a chunked body. Empty until the body has been read. */
  get trailer(): Header {
    return this.exchange.trailer;
  }

  /** -1 if the body is chunked. */
  get contentLength(): number {
    return this.exchange.chunked ? -1 : Number(this.header.get("Content-Length"));
  }

  get transferEncoding(): string[] {
    return this.exchange.chunked ? ["chunked"] : [];
  }

  /** Whether the client wants the connection closed after this request. */
  get close(): boolean {
    const options = listedIn(this.header, "Connection").map((option) => option.toLowerCase());
    return options.includes("close") || (this.protoMinor === 0 && !options.includes("keep-alive"));
  }

  /** Express's own request and response: the way out of this layer. */
  get express(): ExpressObjects {
    return this.exchange.express;
  }

  /** The pattern that matched, or "". */
  get pattern(): string {
    return this.matched.pattern;
  }

  /** The decoded value of a wildcard in the pattern, or "". */
  pathValue(name: Name): string {
    return this.matched.values[this.matched.names.indexOf(name)] ?? "";
  }

  /** The body as a stream. Only maxBytesHandler limits it. */
  get body(): Readable {
    return this.exchange.body.stream();
  }

  /** The whole body, up to 10 MiB. Like every read below, it rejects with a BodyError. */
  bytes(): Promise<Buffer> {
    return this.exchange.body.bytes();
  }

  /** The body decoded by its byte-order mark, else its declared charset, else as UTF-8. */
  text(): Promise<string> {
    return this.exchange.body.text();
  }

  json(): Promise<unknown> {
    return this.exchange.body.json();
  }

  /** Reads the urlencoded body of a POST, PUT or PATCH into `form` and `postForm`. */
  async parseForm({ maxFields = 10_000 } = {}): Promise<void> {
    assertAmount(maxFields, "maxFields");
    const isForm = this.#hasType("application/x-www-form-urlencoded");
    if (isForm && ["POST", "PUT", "PATCH"].includes(this.method)) {
      await this.exchange.body.parseUrlencoded(maxFields);
    }
  }

  /** Reads a multipart body, up to 32 MiB, into `multipartForm`, `form` and `postForm`. */
  async parseMultipartForm({ maxParts = 1000 } = {}): Promise<void> {
    assertAmount(maxParts, "maxParts");
    await this.parseForm();
    await this.exchange.body.parseMultipart(maxParts);
  }

  /** A copy of the fields parsed so far: urlencoded body, then query, then multipart body. */
  get form(): URLSearchParams {
    return this.#fields(this.url.query());
  }

  /** Like `form`, without the query. */
  get postForm(): URLSearchParams {
    return this.#fields([]);
  }

  get multipartForm(): FormData | undefined {
    return this.exchange.body.multipart;
  }

  /** The first value in `form`, or "". It parses the body if need be. */
  async formValue(name: string): Promise<string> {
    await this.#parseEitherForm();
    return this.form.get(name) ?? "";
  }

  async postFormValue(name: string): Promise<string> {
    await this.#parseEitherForm();
    return this.postForm.get(name) ?? "";
  }

  /** The first file uploaded as `name`. Its `name` is the client's word: never use it as a path. */
  async formFile(name: string): Promise<File | undefined> {
    await this.#parseEitherForm();
    return this.multipartForm?.getAll(name).find((value) => typeof value !== "string");
  }

  cookies(): Cookie[] {
    return parseCookies(this.header.values("Cookie"));
  }

  cookie(name: string): Cookie | undefined {
    return this.cookies().find((cookie) => cookie.name === name);
  }

  basicAuth(): { username: string; password: string } | undefined {
    const encoded = /^basic ([a-z\d+/]*={0,2})$/i.exec(this.header.get("Authorization"))?.[1];
    if (encoded === undefined || encoded.length % 4 !== 0) return undefined;
    const [username = "", ...rest] = fromHeaderBytes(atob(encoded)).split(":");
    return rest.length > 0 ? { username, password: rest.join(":") } : undefined;
  }

  context(): Context {
    return (this.#context ??= new Context(this.exchange));
  }

  withContext(context: Context): Request<Name> {
    if (!(context instanceof Context)) {
      throw new TypeError("withContext: expected a Context, derived from r.context()");
    }
    const copy = this.withURL(this.url, this.prefix);
    copy.#context = context;
    return copy;
  }

  /** A copy with one more path value, for testing a handler without a mux. */
  withPathValue<Added extends string>(name: Added, value: string): Request<Name | Added> {
    const { pattern, names, values } = this.matched;
    const copy = this.withURL(this.url, this.prefix);
    copy.matched = { pattern, names: [name, ...names], values: [value, ...values] };
    return copy;
  }

  /** @internal */
  withURL(url: RequestURL, prefix: string): Request {
    const copy = new Request(this.exchange, url, prefix);
    copy.matched = this.matched;
    copy.#context = this.#context;
    return copy;
  }

  #hasType(type: string): boolean {
    return mediaType(this.header.get("Content-Type")) === type;
  }

  #parseEitherForm(): Promise<void> {
    return this.#hasType("multipart/form-data") ? this.parseMultipartForm() : this.parseForm();
  }

  #fields(query: Iterable<[string, string]>): URLSearchParams {
    const { urlencoded = [], multipart = [] } = this.exchange.body;
    const fields = new URLSearchParams([...urlencoded, ...query]);
    for (const [name, value] of multipart) {
      if (typeof value === "string") fields.append(name, value);
    }
    return fields;
  }
}
