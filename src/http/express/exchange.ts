import type { Request as ExpressRequest, Response as ExpressResponse } from "express";
import type { Socket } from "node:net";
import { pairsOf, ResponseFields } from "../core/fields";
import { Header, parseHeader } from "../core/header";
import { describeThrown, type ErrorLog } from "../core/log";
import { Body } from "../core/body";
import type { Exchange, TLSState } from "../core/exchange";
import { Writer } from "../core/writer";
import { headerOf, isChunked, remoteAddrOf, tlsStateOf } from "./incoming";
import { NodeWire } from "./wire";
import { bodySourceOf } from "./parsed-body";
import { isPromise, WatchedPromise } from "./watched-promise";

export interface ExpressObjects {
  readonly req: ExpressRequest;
  readonly res: ExpressResponse;
}

/** One request and its response in Express. What a handler may not need is built on first use. */
export class ExpressExchange implements Exchange {
  readonly method: string;
  readonly requestURI: string;
  readonly protoMajor: number;
  readonly protoMinor: number;
  readonly presetHeader: Header;
  readonly wire: NodeWire;
  writer: Writer;
  host = "";
  unrouted = false;
  openedBody: Body | undefined;

  readonly #req: ExpressRequest;
  readonly #res: ExpressResponse;
  readonly #socket: Socket;
  readonly #errorLog: ErrorLog;
  #header: Header | undefined;
  #express: ExpressObjects | undefined;
  #watched: WatchedPromise[] | undefined;
  #isFinished = false;
  /** Whether the response's headers live on `res`. Until they must, a plain list is faster. */
  #isShared: boolean;

  /** Without `fixedHeader`, the response starts from the headers that are on `res`. */
  constructor(req: ExpressRequest, res: ExpressResponse, log: ErrorLog, fixedHeader?: Header) {
    this.#req = req;
    this.#res = res;
    this.#socket = req.socket;
    this.#errorLog = log;
    this.method = req.method;
    this.requestURI = req.originalUrl;
    this.protoMajor = req.httpVersionMajor;
    this.protoMinor = req.httpVersionMinor;
    this.wire = new NodeWire(res, this);
    this.#isShared = !fixedHeader;
    const header = fixedHeader?.clone() ?? new Header(new ResponseFields(res));
    this.presetHeader = fixedHeader ?? header.clone();
    this.writer = new Writer(this.wire, header);
  }

  get remoteAddr(): string {
    return remoteAddrOf(this.#socket);
  }

  get tls(): TLSState | undefined {
    return tlsStateOf(this.#socket);
  }

  get chunked(): boolean {
    return isChunked(this.#req);
  }

  get header(): Header {
    return (this.#header ??= headerOf(this.#req));
  }

  get trailer(): Header {
    return parseHeader(this.#req.rawTrailers);
  }

  get body(): Body {
    return (this.openedBody ??= new Body(() => bodySourceOf(this.#req, this.header)));
  }

  get signal(): AbortSignal {
    return this.wire.signal;
  }

  get express(): ExpressObjects {
    if (this.#express) return this.#express;
    if (!this.#isShared) this.#putOnResponse(this.writer.frozen ?? this.writer.header());
    this.#isShared = true;
    // Such as a write to `res` after its end, which would otherwise end the process.
    this.#res.on("error", (thrown) => {
      this.log(`r.express.res failed: ${describeThrown(thrown)}`);
    });
    return (this.#express = { req: this.#req, res: this.#res });
  }

  log(message: string): void {
    this.#errorLog(`${this.method} ${this.requestURI}: ${message}`);
  }

  watch(result: void | Promise<void>): void | Promise<void> {
    if (!isPromise(result) || result instanceof WatchedPromise) return result;
    const watched = WatchedPromise.watch(result);
    (this.#watched ??= []).push(watched);
    if (this.#isFinished) setImmediate(this.finish.bind(this));
    return watched;
  }

  /** Notes that the outermost handler is done, and reports those that it did not wait for. */
  finish(): void {
    this.#isFinished = true;
    for (const watched of this.#watched?.splice(0) ?? []) {
      if (watched.isAwaited) continue;
      this.log("a middleware did not wait for the next handler; return or await next.serveHTTP");
      watched.catch((thrown: unknown) => {
        this.log(`a handler that nobody awaited failed: ${describeThrown(thrown)}`);
      });
    }
  }

  /** Discards the unsent response and begins another, with `start` as its header. */
  restart(start: Header): void {
    const { writer } = this;
    const header = start.clone();
    writer.isEnded = true;
    writer.header().detach();
    if (this.#isShared) this.#putOnResponse(header);
    this.writer = new Writer(this.wire, header);
  }

  #putOnResponse(header: Header): void {
    const source = header.clone();
    header.fields = new ResponseFields(this.#res);
    for (const [name] of header) header.fields.remove(name);
    for (const [name, bytes] of pairsOf(source.fields)) header.fields.add(name, bytes);
  }
}
