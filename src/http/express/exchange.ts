import type { Request as ExpressRequest, Response as ExpressResponse } from "express";
import type { Socket } from "node:net";
import type { Body } from "../core/internal/body";
import type {
  Cancellable,
  Exchange,
  ExpressObjects,
  RequestState,
  TLSState,
} from "../core/internal/exchange";
import { parseFields } from "../core/internal/fields";
import { Header } from "../core/header";
import { describeThrown, type ErrorLog } from "../core/internal/log";
import { looksLikeBody } from "../core/internal/mistakes";
import { asPromise, isPromise, PromiseTracker } from "../core/internal/promises";
import { ResponseEnded, type ResponseWriter } from "../core/writer";
import { disconnectSignal, isDisconnect, remoteAddrOf, tlsStateOf } from "../node/connection";
import { RequestFields } from "../node/live-fields";
import { Upload } from "../node/upload";
import { isFault, NOT_FOUND } from "./faults";
import { Mirror } from "./mirror";
import { parsedBody } from "./parsed-body";
import { ResAnswer } from "./res-answer";
import { ResponseKeeper } from "./response";
import { leaveShortCut } from "./short-cut";

/** Server, or toExpress. */
export interface Entrance {
  readonly errorLog: ErrorLog;
  /** Whether a mux's own 404 and 405 go on to the app. */
  readonly fallthrough?: boolean | undefined;
  /** The headers that a response starts with, if its request has taken the short cut. */
  readonly shortCut?: Header;
  /** Whether the connection has to close. Only a host that owns its connections decides that. */
  readonly mustClose?: (res: ExpressResponse, unwantedBytes: number) => boolean;
}

/** What the exchange needs of the call that serves it. */
export interface Caller extends ExpressObjects {
  readonly entrance: Entrance;
  /** Notes that `fault` comes from Express code, which was given `req`. */
  notePassed(fault: unknown, req: ExpressRequest): void;
  fail(thrown: unknown): void;
  /** Takes the rest of a chain that Express code has resumed after the client left. */
  follow(outcome: void | Promise<void>): void | Promise<void>;
}

/** What a Request reads from Express. What a handler may not need is built on first use. */
export class ExpressExchange implements Exchange {
  readonly call: Caller;
  readonly socket: Socket;
  readonly requestURI: string;
  readonly response: ResponseKeeper;
  readonly upload: Upload<ExpressRequest>;
  readonly promises = new PromiseTracker(this);
  /** False if the latest mux had no route. */
  isRouted = true;
  /** Whether a handler has returned what it may have meant to send. */
  hasReturnedBody = false;

  /** The request as it was read from `req`. */
  readonly #first: RequestState;
  #header: Header | undefined;
  #signal: AbortSignal | undefined;
  /** There once Express code can reach `req` and `res`. Until then, the short cut holds. */
  #shared: { mirror: Mirror; answer: ResAnswer } | undefined;

  constructor(call: Caller, first: RequestState, responseHeader: Header) {
    const { req, res, entrance } = call;
    this.call = call;
    this.socket = req.socket;
    this.requestURI = req.originalUrl ?? req.url;
    this.#first = first;
    this.upload = new Upload(req, parsedBody);
    this.response = new ResponseKeeper(res, responseHeader, this);
    if (!entrance.shortCut) this.#share();
  }

  get protoMajor(): number {
    return Number(this.call.req.httpVersionMajor);
  }

  get protoMinor(): number {
    return Number(this.call.req.httpVersionMinor);
  }

  get remoteAddr(): string {
    return remoteAddrOf(this.socket);
  }

  get tls(): TLSState | undefined {
    return tlsStateOf(this.socket);
  }

  get header(): Header {
    const { req } = this.call;
    return (this.#header ??= new Header(new RequestFields(req, req.rawHeaders)));
  }

  get trailer(): Header {
    return new Header(parseFields(this.call.req.rawTrailers));
  }

  get body(): Body {
    return this.upload.body;
  }

  get signal(): AbortSignal {
    return (this.#signal ??= disconnectSignal(this.call.res, this.socket));
  }

  get defaultStatus(): number {
    return this.call.res.statusCode;
  }

  get mirror(): Mirror {
    return this.#share().mirror;
  }

  express(state: RequestState, context: Cancellable): ExpressObjects {
    const { call, response } = this;
    const { mirror, answer } = this.#share();
    answer.listen();
    response.expose("handler", context);
    // res.render and res.sendFile report a failure to req.next.
    const req = mirror.handOver(state, (passed) => {
      const fault = isFault(passed) ? passed : NOT_FOUND;
      if (response.holder === "taken back") return this.logFailure("handler failed late", fault);
      call.notePassed(fault, req);
      answer.fail(fault, (unheard) => call.fail(unheard));
    });
    return { req, res: call.res };
  }

  abandon(running: Promise<void>): number {
    const { response } = this;
    const begun = response.isAnswered ? response.status : 0;
    // With the client gone there is nothing to protect, and the end may yet save a session.
    // Not at once, since a late `next` that has led here is about to have its own outcome followed.
    if (this.socket.destroyed) void Promise.resolve().then(() => this.call.follow(running));
    else if (!begun) response.takeBack();
    else if (response.holder !== "answered") {
      response.complain("cut the response: the time ran out while Express code was sending it");
      response.abort();
    }
    return begun;
  }

  stopAnswer(): void {
    this.#shared?.answer.stop();
  }

  noteMatch(state: RequestState, isRouted: boolean): void {
    this.isRouted = isRouted;
    this.#shared?.mirror.show(state);
  }

  afterHandler(w: ResponseWriter, result: unknown): void | Promise<void> {
    if (isPromise(result) && this.promises.isLatest(result)) return result;
    const outcome = isPromise(result)
      ? asPromise(result).then((value) => this.#settle(w, value))
      : this.#settle(w, result);
    return outcome && this.promises.handler(outcome);
  }

  track<T>(promise: Promise<T>): Promise<T> {
    return this.promises.promise(promise);
  }

  onAnswered(): void {
    this.upload.giveUpIfUnreadAtFinish(this.call.res);
  }

  mustClose(): boolean {
    return this.call.entrance.mustClose?.(this.call.res, this.upload.unwantedBytes) ?? false;
  }

  isDisconnect(thrown: unknown): boolean {
    return isDisconnect(thrown, this.socket, this.call.req);
  }

  logFailure(what: string, thrown: unknown): void {
    if (this.isDisconnect(thrown) || ResponseEnded.is(thrown)) return;
    this.log(`${what}: ${describeThrown(thrown)}`);
  }

  log(message: string): void {
    // A query, and the credentials in a whole URL, may hold secrets.
    const path = this.requestURI.replace(/\?.*/s, "").replace(/^\w+:\/\/[^/]*/, "");
    this.call.entrance.errorLog(`${this.call.req.method} ${path}: ${message}`);
  }

  #settle(w: ResponseWriter, returned: unknown): void | Promise<void> {
    this.hasReturnedBody ||= looksLikeBody(returned);
    return this.#shared?.answer.settle(w);
  }

  #share(): { mirror: Mirror; answer: ResAnswer } {
    if (this.#shared) return this.#shared;
    const { req, res, entrance } = this.call;
    if (entrance.shortCut) leaveShortCut(req, res, this.response.writer.outgoingHeader);
    this.response.share();
    const mirror = new Mirror(req, res, this, this.#first);
    return (this.#shared = { mirror, answer: new ResAnswer(res, this.response) });
  }
}
