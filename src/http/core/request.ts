import type { Readable } from "node:stream";
import { fromHeaderBytes } from "../formats/bytes";
import { type Cookie, parseCookies } from "../formats/cookie";
import { joinForms } from "../formats/form";
import { parseTarget, type RequestURL } from "../formats/url";
import { Context } from "./context";
import { type Header, listedIn } from "./header";
import { assertAmount, assertMethod } from "./internal/arguments";
import type { Body, Forms } from "./internal/body";
import * as parsing from "./internal/body-parsing";
import type { Exchange, ExpressObjects, RequestState, TLSState } from "./internal/exchange";

const MAX_FIELDS = 10_000;
const MAX_PARTS = 1000;

/** What `clone` can replace. */
interface RequestChanges {
  method?: string | undefined;
  /** A path and query, escaped. */
  url?: string | undefined;
  /** A path as `url.path` gives it, decoded. The query stays. */
  path?: string | undefined;
  host?: string | undefined;
  remoteAddr?: string | undefined;
  body?: string | Uint8Array | Readable | undefined;
}

/** A request, as a handler reads it. `Name` is what `pathValue` accepts. */
export class Request<Name extends string = string> {
  /** @internal */
  readonly exchange: Exchange;
  /** @internal */
  readonly state: RequestState;
  #context: Context | undefined;
  #cookies: { line: string; all: Cookie[] } | undefined;

  /** @internal */
  constructor(exchange: Exchange, state: RequestState) {
    this.exchange = exchange;
    this.state = state;
  }

  get method(): string {
    return this.state.method;
  }

  get url(): RequestURL {
    return this.state.url;
  }

  /** Such as "HTTP/1.1". */
  get proto(): string {
    return `HTTP/${this.protoMajor}.${this.protoMinor}`;
  }

  get protoMajor(): number {
    return this.exchange.version[0];
  }

  get protoMinor(): number {
    return this.exchange.version[1];
  }

  /** The host that was asked for, with its port if the client gave one. */
  get host(): string {
    return this.state.host;
  }

  /** The target of the request line, exactly as sent. */
  get requestURI(): string {
    return this.exchange.requestURI;
  }

  /** The peer, such as "192.0.2.1:1234" or "[::1]:1234". */
  get remoteAddr(): string {
    return this.state.remoteAddr ?? this.exchange.remoteAddr;
  }

  get tls(): TLSState | undefined {
    return this.exchange.tls;
  }

  /** As in Go, it lacks Host and Transfer-Encoding, which have fields of their own. */
  get header(): Header {
    return this.state.header ?? this.exchange.header;
  }

  /** The headers after a chunked body. Empty until the body has been read. */
  get trailer(): Header {
    return this.exchange.trailer;
  }

  /** -1 if the body is chunked. */
  get contentLength(): number {
    return this.rawBody.length;
  }

  get transferEncoding(): string[] {
    return this.contentLength < 0 ? ["chunked"] : [];
  }

  /** Whether the client wants the connection closed after this request. */
  get close(): boolean {
    const options = listedIn(this.header, "Connection").map((option) => option.toLowerCase());
    return options.includes("close") || (this.protoMinor === 0 && !options.includes("keep-alive"));
  }

  /** Express's own request and response: the way out of this layer. */
  get express(): ExpressObjects {
    return this.exchange.express(this.state, this.context());
  }

  /** The pattern that matched, or "". Middleware around a mux can read it afterwards. */
  get pattern(): string {
    return this.state.matched.pattern;
  }

  /** The decoded value of a wildcard in the pattern, or "". */
  pathValue(name: Name): string {
    const { names, values } = this.state.matched;
    return values[names.indexOf(name)] ?? this.state.addedValues?.get(name) ?? "";
  }

  /** @internal */
  get rawBody(): Body {
    return this.state.body ?? this.exchange.body;
  }

  /** The body as a stream. Only maxBytesHandler limits it. */
  get body(): Readable {
    return this.rawBody.stream();
  }

  /** The whole body, up to 10 MiB. Like every read below, it rejects with a BodyError. */
  bytes(): Promise<Buffer> {
    return this.exchange.track(this.rawBody.bytes(parsing.MAX_BUFFERED_BYTES));
  }

  /** The body decoded by its byte-order mark, else its declared charset, else as UTF-8. */
  text(): Promise<string> {
    return this.exchange.track(parsing.readText(this.rawBody, this.header));
  }

  json(): Promise<unknown> {
    return this.exchange.track(parsing.readJSON(this.rawBody, this.header));
  }

  /** Reads the urlencoded body of a POST, PUT or PATCH into `form` and `postForm`. */
  parseForm({ maxFields = MAX_FIELDS }: { maxFields?: number | undefined } = {}): Promise<void> {
    return this.exchange.track(this.#parseUrlencoded(maxFields));
  }

  /** Reads a multipart body, up to 32 MiB, into `multipartForm`, `form` and `postForm`. */
  parseMultipartForm(options: { maxParts?: number | undefined } = {}): Promise<void> {
    return this.exchange.track(this.#parseMultipart(options.maxParts));
  }

  /** A copy of the fields parsed so far: urlencoded body, then query, then multipart body. */
  get form(): URLSearchParams {
    const { urlencoded, multipart } = this.#parsedForms();
    return joinForms(urlencoded, this.url.fields, multipart);
  }

  /** Like `form`, without the query. */
  get postForm(): URLSearchParams {
    const { urlencoded, multipart } = this.#parsedForms();
    return joinForms(urlencoded, undefined, multipart);
  }

  get multipartForm(): FormData | undefined {
    return this.#parsedForms().multipart?.formData;
  }

  /** The first value in `form`, or "". It parses the body if need be. */
  formValue(name: string): Promise<string> {
    // curl calls any body a form, also one that the handler has streamed as a file.
    const inQuery = this.rawBody.isGivenAway ? this.url.fields.value(name) : undefined;
    if (inQuery !== undefined) return this.exchange.track(Promise.resolve(inQuery));
    return this.#fromForms(
      ({ urlencoded, multipart }) =>
        urlencoded?.value(name) ?? this.url.fields.value(name) ?? multipart?.value(name) ?? "",
    );
  }

  postFormValue(name: string): Promise<string> {
    return this.#fromForms((forms) => (forms.urlencoded ?? forms.multipart)?.value(name) ?? "");
  }

  /** The first file uploaded as `name`. Its `name` is the client's word: never use it as a path. */
  formFile(name: string): Promise<File | undefined> {
    return this.#fromForms((forms) => (forms.multipart ?? forms.urlencoded)?.file(name));
  }

  cookies(): Cookie[] {
    return this.#readCookies().map((cookie) => ({ ...cookie }));
  }

  cookie(name: string): Cookie | undefined {
    const found = this.#readCookies().find((cookie) => cookie.name === name);
    return found && { ...found };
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
    const copy = this.with({});
    copy.#context = context;
    return copy;
  }

  /** A copy with one more path value. A later mux keeps it, unless its pattern has that name. */
  withPathValue<Added extends string>(name: Added, value: string): Request<Name | Added> {
    const { matched } = this.state;
    const names = [name, ...matched.names];
    const values = [value, ...matched.values];
    const addedValues = new Map(this.state.addedValues).set(name, value);
    return this.with({ matched: { ...matched, names, values }, addedValues });
  }

  /** A copy with a Header of its own, and with what `changes` names replaced. */
  clone(changes: RequestChanges = {}): Request<Name> {
    const { method = this.method, host = this.host, remoteAddr = this.state.remoteAddr } = changes;
    assertMethod(method);
    const target = changes.url === undefined ? this.url : parseTarget(changes.url).url;
    const url = changes.path === undefined ? target : target.withPath(changes.path);
    const header = this.header.clone();
    let { body } = this.state;
    if (changes.body !== undefined) {
      body = this.rawBody.replacedBy(changes.body);
      if (body.length < 0) header.del("Content-Length");
      else header.set("Content-Length", String(body.length));
    }
    return this.with({ method, url, host, remoteAddr, header, body });
  }

  /** @internal */
  with(changes: Partial<RequestState>): Request {
    const copy = new Request(this.exchange, { ...this.state, ...changes });
    copy.#context = this.#context;
    return copy;
  }

  #isUrlencoded(): boolean {
    const isForm = parsing.hasType(this.header, "application/x-www-form-urlencoded");
    return isForm && ["POST", "PUT", "PATCH"].includes(this.method);
  }

  async #parseUrlencoded(maxFields: number): Promise<void> {
    assertAmount(maxFields, "maxFields");
    if (!this.#isUrlencoded()) return;
    (await parsing.readUrlencoded(this.rawBody, this.header, maxFields)).assertReadable();
  }

  async #parseMultipart(maxParts = MAX_PARTS): Promise<void> {
    assertAmount(maxParts, "maxParts");
    if (this.#isUrlencoded()) await this.#parseUrlencoded(MAX_FIELDS);
    (await parsing.readMultipart(this.rawBody, this.header, maxParts)).assertReadable();
  }

  /** Unlike the parse… methods, it leaves a bad field for whoever asks for that field. */
  #fromForms<T>(pick: (forms: Forms) => T): Promise<T> {
    const { rawBody, header } = this;
    let reading: Promise<unknown> = Promise.resolve();
    if (this.#isUrlencoded()) reading = parsing.readUrlencoded(rawBody, header, MAX_FIELDS);
    else if (parsing.hasType(header, "multipart/form-data")) {
      reading = parsing.readMultipart(rawBody, header, MAX_PARTS);
    }
    return this.exchange.track(reading.then(() => pick(rawBody.forms)));
  }

  #parsedForms(): Forms {
    const { forms } = this.rawBody;
    if (forms.isPending) this.exchange.log("a form was read too early; is an await missing?");
    forms.isPending = false; // once is enough
    return forms;
  }

  #readCookies(): Cookie[] {
    const line = this.header.fields.values("Cookie").join(";");
    if (this.#cookies?.line !== line) this.#cookies = { line, all: parseCookies(line) };
    return this.#cookies.all;
  }
}
