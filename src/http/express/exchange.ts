import type { Request as ExpressRequest, Response as ExpressResponse } from "express";
import type { Socket } from "node:net";
import type { Body } from "../core/body";
import type { Exchange, ExpressObjects, RequestState, TLSState } from "../core/exchange";
import { parseFields } from "../core/fields";
import { Header } from "../core/header";
import { describeThrown, type ErrorLog } from "../core/log";
import { isOver, Writer } from "../core/writer";
import { isDisconnect, onDisconnect, remoteAddrOf, tlsStateOf, whyClosed } from "./connection";
import { RequestFields, ResponseFields } from "./fields";
import { guard, seal } from "./guard";
import { Mirror } from "./mirror";
import { leaveShortCut } from "./short-cut";
import { Upload } from "./upload";
import { isPromise, WatchedPromise } from "./watched-promise";
import { NodeWire } from "./wire";

/** Server, or toExpress. */
export interface Host {
  readonly errorLog: ErrorLog;
  /** Whether a mux's own 404 and 405 go on to the app. */
  readonly fallthrough?: boolean;
  /** The headers that a response starts with, if its request has taken the short cut. */
  readonly shortCut?: Header;
  /** Whether the connection has to close. Only a host that owns its connections decides that. */
  readonly mustClose?: (res: ExpressResponse, unwantedBytes: number) => boolean;
}

/** One request and its response in Express. What a handler may not need is built on first use. */
export abstract class ExpressExchange implements Exchange {
  readonly req: ExpressRequest;
  readonly res: ExpressResponse;
  readonly requestURI: string;
  readonly writer: Writer;
  /** Whether Express code can reach `res`. Until it can, the short cut holds. */
  isShared = false;

  protected readonly host: Host;
  protected readonly wire: NodeWire;
  protected readonly upload: Upload;
  /** The response's headers before any handler ran. */
  protected readonly presetHeader: Header;
  /** The request as it was read from `req`. */
  protected first!: RequestState;
  protected isRouted = true;

  readonly #socket: Socket;
  #header: Header | undefined;
  #signal: AbortSignal | undefined;
  #mirror: Mirror | undefined;
  #watched: WatchedPromise[] | undefined;
  #isHandlerDone = false;
  #onOver: (() => void)[] | undefined;

  constructor(host: Host, req: ExpressRequest, res: ExpressResponse) {
    this.req = req;
    this.res = res;
    this.requestURI = host.shortCut ? req.url : req.originalUrl;
    this.host = host;
    this.#socket = req.socket;
    const header = host.shortCut?.clone() ?? new Header(new ResponseFields(res));
    this.presetHeader = host.shortCut ?? header.clone();
    this.upload = new Upload(req);
    this.wire = new NodeWire(res, this);
    this.writer = new Writer(this.wire, header);
    if (!host.shortCut) this.#share();
  }

  abstract express(state: RequestState): ExpressObjects;

  get protoMajor(): number {
    return Number(this.req.httpVersionMajor);
  }

  get protoMinor(): number {
    return Number(this.req.httpVersionMinor);
  }

  get remoteAddr(): string {
    return remoteAddrOf(this.#socket);
  }

  get tls(): TLSState | undefined {
    return tlsStateOf(this.#socket);
  }

  get header(): Header {
    return (this.#header ??= new Header(new RequestFields(this.req, this.req.rawHeaders)));
  }

  get trailer(): Header {
    return new Header(parseFields(this.req.rawTrailers));
  }

  get body(): Body {
    return this.upload.body;
  }

  get signal(): AbortSignal {
    if (this.#signal) return this.#signal;
    const controller = new AbortController();
    onDisconnect(this.res, this.#socket, () => {
      if (!this.res.writableEnded) controller.abort(whyClosed(this.#socket));
    });
    return (this.#signal = controller.signal);
  }

  get mirror(): Mirror {
    if (!this.isShared) this.#share();
    return (this.#mirror ??= new Mirror(this.req, this, this.first));
  }

  noteMatch(state: RequestState, isRouted: boolean): void {
    this.isRouted = isRouted;
    if (this.isShared) this.mirror.show(state);
  }

  /** Resolves when the response has been ended, by anyone, or the client has left. */
  whenOver(): Promise<void> {
    if (isOver(this.writer.state)) return Promise.resolve();
    return new Promise((resolve) => {
      if (this.#onOver) return void this.#onOver.push(resolve);
      this.#onOver = [resolve];
      onDisconnect(this.res, this.#socket, () => this.#noteOver());
    });
  }

  mustClose(): boolean {
    return this.host.mustClose?.(this.res, this.upload.unwantedBytes) ?? false;
  }

  watch(result: void | Promise<void>): void | Promise<void> {
    if (!isPromise(result) || result instanceof WatchedPromise) return result;
    const watched = WatchedPromise.watch(result);
    (this.#watched ??= []).push(watched);
    if (this.#isHandlerDone) setImmediate(() => this.noteHandlerDone());
    return watched;
  }

  /** Notes that the outermost handler is done, and logs those that it did not wait for. */
  protected noteHandlerDone(): void {
    this.#isHandlerDone = true;
    for (const watched of this.#watched?.splice(0) ?? []) {
      if (watched.isAwaited) continue;
      this.log("a middleware did not wait for the next handler; return or await next.serveHTTP");
      watched.catch((thrown) => this.logFailure("a handler that nobody awaited failed", thrown));
    }
  }

  logFailure(what: string, thrown: unknown): void {
    if (!this.isDisconnect(thrown)) this.log(`${what}: ${describeThrown(thrown)}`);
  }

  protected isDisconnect(thrown: unknown): boolean {
    return isDisconnect(thrown, this.#socket, this.req);
  }

  log(message: string): void {
    // A query, and the credentials in a whole URL, may hold secrets.
    const path = this.requestURI.replace(/\?.*/s, "").replace(/^\w+:\/\/[^/]*/, "");
    this.host.errorLog(`${this.req.method} ${path}: ${message}`);
  }

  onEnd(): void {
    if (!isOver(this.writer.state)) this.upload.closeIfUnreadAtFinish(this.res);
    this.writer.noteEnd(this.res.statusCode);
    this.#noteOver();
  }

  onLateCall(fault: string): void {
    this.writer.complain(fault);
  }

  #noteOver(): void {
    for (const resolve of this.#onOver?.splice(0) ?? []) resolve();
  }

  #share(): void {
    const { res } = this;
    this.isShared = true;
    if (this.host.shortCut) leaveShortCut(this.req, res, this.writer.outgoingHeader);
    guard(res, this);
    if (res.writableEnded) this.writer.noteEnd(res.statusCode);
    if (isOver(this.writer.state)) seal(res);
  }
}
