// One request: `req` shows what the Request shows, and the other way round.
import type { Request as ExpressRequest } from "express";
import type { IncomingMessage } from "node:http";
import type { Header } from "../core/header";
import type { Body } from "../core/internal/body";
import { type Exchange, type RequestState, UNMATCHED } from "../core/internal/exchange";
import { fromBytes } from "../formats/bytes";
import { parseTarget } from "../formats/url";
import type { Connected } from "../node/connection";
import { moveToRequest } from "../node/live-fields";
import { standIn } from "./stand-in";

/** What a Request starts as. Throws a URIError if the target or the host is malformed. */
export function readRequest(req: ExpressRequest): RequestState {
  const { url, host } = parseTarget(req.url);
  const hostHeader = hostOf(req);
  const prefix = req.baseUrl ? parseTarget(req.baseUrl).url.escapedPath() : "";
  return { method: req.method, host: host || hostHeader, url, prefix, matched: UNMATCHED };
}

function hostOf({ headers: { host = "" }, rawHeaders }: IncomingMessage): string {
  let lines = 0;
  for (let i = 0; i < rawHeaders.length; i += 2) {
    if (rawHeaders[i]?.length === 4 && rawHeaders[i]?.toLowerCase() === "host") lines++;
  }
  if (lines > 1) throw new URIError("more than one Host header");
  if (/[^\w!$%&'()*+,.:;=[\]~-]/.test(host)) throw new URIError("malformed Host header");
  return host;
}

type Mirrored = Exchange & Connected & { req: ExpressRequest };

export class Mirror {
  readonly #req: ExpressRequest;
  readonly #exchange: Mirrored;
  /** The Request that `req` shows now. Only what differs from it is written. */
  readonly #shown: RequestState;
  /** What the Express app around the layer had put on `req`. */
  readonly #found: Pick<ExpressRequest, "baseUrl" | "params" | "route" | "next">;
  readonly #foundPrefix: string;
  #url: string;
  #hostHeader: string | undefined;
  #standIn: { body: Body; req: ExpressRequest } | undefined;

  /** `first` is the request as it was read from `req`. */
  constructor(exchange: Mirrored, first: RequestState) {
    const req = (this.#req = exchange.req);
    const { baseUrl, params, next } = req;
    this.#exchange = exchange;
    this.#shown = { ...first };
    this.#found = { baseUrl, params, next, route: req.route as unknown };
    this.#foundPrefix = first.prefix;
    this.#url = req.url;
    this.#hostHeader = req.headers.host;
  }

  /** Puts `state` on `req`. Headers need no more than this, since a Header is a view of them. */
  show(state: RequestState): void {
    const req = this.#req;
    const shown = this.#shown;
    if (shown.method !== state.method) req.method = shown.method = state.method;
    if (shown.host !== state.host) req.headers.host = this.#hostHeader = shown.host = state.host;
    if (shown.url !== state.url) this.#showURL(state);
    if (shown.header !== state.header) this.#showHeader(state);
    if (shown.matched !== state.matched && state.matched.path !== "") this.#showRoute(state);
  }

  /** Puts into `state` what Express code has changed. Throws a URIError for a malformed `req.url`. */
  takeBack(state: RequestState): void {
    const { method, url, headers } = this.#req;
    const shown = this.#shown;
    if (method !== shown.method) state.method = shown.method = method;
    if (url !== this.#url) state.url = shown.url = parseTarget(url).url;
    if (headers.host !== this.#hostHeader) state.host = shown.host = headers.host ?? "";
    this.#url = url;
    this.#hostHeader = headers.host;
  }

  /** The `req` for Express code: it shows `state`, body and all, and reports to `next`. */
  handOver(state: RequestState, next: (passed?: unknown) => void): ExpressRequest {
    const req = this.#req;
    this.show(state);
    req.next = next;
    const body = state.body ?? this.#exchange.body;
    if (this.#standIn?.body === body) return this.#standIn.req;
    const { length, limit = Infinity } = body;
    const isUnread = !req.readableDidRead && !req.readableEnded;
    const mayExceed = isUnread && (length < 0 ? Infinity : length) > limit;
    if (!state.body && !body.isTaken && !mayExceed) return req;
    this.#standIn = { body, req: standIn(this.#exchange, body) };
    return this.#standIn.req;
  }

  /** Leaves `req` as the app's later routes and error handlers expect it. */
  leave(state: RequestState, keepsRoute: boolean): void {
    const req = this.#req;
    this.show(state);
    req.next = this.#found.next;
    if (!keepsRoute) req.route = this.#found.route as unknown;
  }

  /** Behind stripPrefix, Express code sees the path as it would under a mount. */
  #showURL({ url, prefix, matched }: RequestState): void {
    // An inner mux has found no route. That of the outer one does not belong under this mount.
    if (matched.path === "" && prefix.length > this.#shown.prefix.length) {
      this.#req.route = this.#found.route as unknown;
      this.#shown.matched = matched;
    }
    const path = fromBytes(url.rawPath).replace(/^(?![/*])/, "/");
    this.#req.url = this.#url = url.origin + path + url.search;
    const stripped = prefix.slice(this.#foundPrefix.length);
    this.#req.baseUrl = this.#found.baseUrl + stripped.replace(/\/$/, "");
    Object.assign(this.#shown, { url, prefix });
  }

  /** A clone has a Header of its own, which takes over `req.headers`. */
  #showHeader(state: RequestState): void {
    const headerOf = ({ header }: RequestState): Header => header ?? this.#exchange.header;
    const { length } = state.body ?? this.#exchange.body;
    const header = headerOf(state);
    headerOf(this.#shown).detach();
    header.fields = moveToRequest(this.#req, header.fields);
    if (length < 0) this.#req.headers["transfer-encoding"] = "chunked";
    this.#shown.header = state.header;
  }

  #showRoute({ matched, addedValues }: RequestState): void {
    const params = Object.assign(Object.create(null), this.#found.params) as Record<string, string>;
    addedValues?.forEach((value, name) => (params[name] = value));
    for (const name of matched.names) {
      params[name] = matched.values[matched.names.indexOf(name)] ?? "";
    }
    this.#req.params = params;
    this.#req.route = { path: matched.path };
    this.#shown.matched = matched;
  }
}
