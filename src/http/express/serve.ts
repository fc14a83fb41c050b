// One request, from Express's two objects to the end of its response. ExpressExchange reads from
// top to bottom: it runs the handler, succeeds or fails, and ends. The rest serves its Requests.
import type { Express, NextFunction, Request as Req, Response as Res } from "express";
import type { Socket } from "node:net";
import { type Handler, HandlerFunc } from "../core/handler";
import { Header } from "../core/header";
import type { Body } from "../core/internal/body";
import {
  type Cancellable,
  type Exchange,
  type ExpressObjects,
  type RequestState,
  type TLSState,
  UNMATCHED,
} from "../core/internal/exchange";
import { parseFields } from "../core/internal/fields";
import { describeThrown, type ErrorLog } from "../core/internal/log";
import { looksLikeBody, RETURNED_BODY } from "../core/internal/mistakes";
import { asPromise, isPromise, PromiseTracker, TrackedPromise } from "../core/internal/promises";
import { Request } from "../core/request";
import { ResponseEnded, type ResponseWriter } from "../core/writer";
import { RequestURL } from "../formats/url";
import { error } from "../handlers/replies";
import * as connection from "../node/connection";
import { RequestFields, ResponseFields } from "../node/live-fields";
import { Upload } from "../node/upload";
import * as faults from "./faults";
import { Mirror, readRequest } from "./mirror";
import { parsedBody } from "./parsed-body";
import { ResAnswer } from "./res-answer";
import { ResponseKeeper } from "./response";
import { leaveShortCut } from "./short-cut";

/** The way by which a request has come into the layer: Server, or toExpress. */
export interface Entrance {
  readonly errorLog: ErrorLog;
  /** Whether a mux's own 404 and 405 go on to the app. */
  readonly fallthrough?: boolean | undefined;
  /** The headers that a response starts with, if its request has taken the short cut. */
  readonly shortCut?: Header;
  /** Whether the connection has to close. Only Server, which owns its connections, decides that. */
  readonly mustClose?: (res: Res, unwantedBytes: number) => boolean;
}

export type Outcome = void | Promise<void>;

interface Arrival {
  req: Req;
  res: Res;
  /** That of the app around toExpress. Without one, errors are answered here. */
  next?: NextFunction;
}

const NO_URL = new RequestURL("", "/", "");

/** Returns a promise only if the handler does, and that promise never rejects. */
export function serve(entrance: Entrance, handler: Handler, arrival: Arrival): Outcome {
  let first: RequestState;
  try {
    first = readRequest(arrival.req);
  } catch (malformed) {
    if (entrance.fallthrough && arrival.next) return arrival.next();
    first = { method: "", host: "", url: NO_URL, prefix: "", matched: UNMATCHED };
    handler = HandlerFunc((w) => {
      w.header().set("Connection", "close");
      error(w, faults.badRequest(malformed as URIError).message, 400);
    });
  }
  return new ExpressExchange(entrance, first, arrival).run(handler);
}

/** Gives a request to an app whose last middleware calls `serve`. */
export function runApp(app: Express, req: Req, res: Res): void {
  // Express calls back only if its router could not make sense of the request's target.
  app(req, res, () => {
    if (!res.headersSent) res.writeHead(400, { Connection: "close", "Content-Length": 0 }).end();
  });
}

export class ExpressExchange implements Exchange {
  readonly req: Req;
  readonly res: Res;
  readonly socket: Socket;
  readonly requestURI: string;
  readonly response: ResponseKeeper;

  readonly #entrance: Entrance;
  readonly #next: NextFunction | undefined;
  /** The request as it was read from `req`, and as the outermost handler has it now. */
  readonly #states: { first: RequestState; current: RequestState };
  /** The response's headers and status before any handler ran. */
  readonly #preset: { header: Header; status: number };
  readonly #upload: Upload<Req>;
  readonly #promises = new PromiseTracker(this);
  /** False if the latest mux had no route. */
  #isRouted = true;
  /** Whether a handler has returned what it may have meant to send. */
  #hasReturnedBody = false;
  /** The last error that came from Express code, and so has Express's meaning. */
  #passedFault: unknown;
  /** The outcome that is to end the response. */
  #awaited: Outcome = undefined;
  // These are built on first use, since a handler may not need them.
  #header: Header | undefined;
  #signal: AbortSignal | undefined;
  /** There once Express code can reach `req` and `res`. Until then, the short cut holds. */
  #shared: { mirror: Mirror; answer: ResAnswer } | undefined;

  constructor(entrance: Entrance, first: RequestState, { req, res, next }: Arrival) {
    const header = entrance.shortCut?.clone() ?? new Header(new ResponseFields(res));
    this.req = req;
    this.res = res;
    this.socket = req.socket;
    this.requestURI = req.originalUrl ?? req.url;
    this.#entrance = entrance;
    this.#next = next;
    this.#states = { first, current: { ...first } };
    this.#preset = { header: entrance.shortCut ?? header.clone(), status: res.statusCode };
    this.#upload = new Upload(req, parsedBody);
    this.response = new ResponseKeeper(res, header, this);
    if (!entrance.shortCut) this.share();
  }

  // Running

  run(handler: Handler): Outcome {
    const [w, r] = [this.response, new Request(this, this.#states.current)];
    let outcome: Outcome;
    try {
      outcome = this.afterHandler(w, handler.serveHTTP(w, r));
    } catch (thrown) {
      return this.#fail(thrown);
    }
    return this.follow(outcome);
  }

  afterHandler(w: ResponseWriter, result: unknown): Outcome {
    if (isPromise(result) && this.#promises.isLatest(result)) return result;
    const settle = (returned: unknown): Outcome => {
      if (looksLikeBody(returned)) this.#noteReturnedBody(w);
      return this.#shared?.answer.settle(w);
    };
    const outcome = isPromise(result) ? asPromise(result).then(settle) : settle(result);
    return outcome && this.#promises.handler(outcome);
  }

  /** A handler that has set a status means its answer. With a user's own `w`, nobody can tell. */
  #noteReturnedBody(w: ResponseWriter & { status?: unknown }): void {
    if (w.status === 0 && this.response.status === 0) this.#hasReturnedBody = true;
  }

  /**
   * Ends the response when `outcome` settles. If the client has left and the handlers have unwound,
   * it is called again with the code that runs on, which then takes the earlier outcome's place.
   */
  follow(outcome: Outcome): Outcome {
    this.#awaited = outcome;
    if (!outcome) return this.#succeed();
    return outcome.then(
      () => (this.#awaited === outcome ? this.#succeed() : undefined),
      (thrown) => {
        if (this.#awaited === outcome) this.#fail(thrown);
        else this.logFailure("handler failed", thrown);
      },
    );
  }

  abandon(running: Promise<void>): number {
    const { response } = this;
    const begun = response.isBegun ? this.res.statusCode : 0;
    try {
      // With the client gone there is nothing to protect, and the end may yet save a session.
      // Not at once, since a late `next` that has led here is about to have its own outcome followed.
      if (this.socket.destroyed) void Promise.resolve().then(() => this.follow(running));
      else if (!begun) response.takeBack("timeout");
      else if (response.holder !== "answered") {
        response.complain("cut the response: the time ran out while Express code was sending it");
        response.abort();
      }
    } catch (thrown) {
      this.#cut("cannot answer the timeout", thrown);
    }
    return begun;
  }

  answerTimeout(answer: () => { isHeld: boolean }): Outcome {
    return this.response.answerTimeout(answer);
  }

  // Succeeding and failing

  #succeed(): void {
    const { response } = this;
    if (response.isLeftToExpress) return;
    if (this.#hasReturnedBody && this.#isEmptyByDefault) this.log(RETURNED_BODY);
    const isMiss = !this.#isRouted && (response.status === 404 || response.status === 405);
    const fallsThrough = isMiss && response.isUnsent && this.#entrance.fallthrough;
    try {
      if (fallsThrough) this.#handBack(this.#preset.header);
      else this.#end();
    } catch (thrown) {
      this.#fail(thrown);
    }
  }

  /** Whether the client is to get the empty 200 that a handler gives by doing nothing. */
  get #isEmptyByDefault(): boolean {
    const { response, req, res } = this;
    const isDefault = (response.status || res.statusCode) === 200 && req.method !== "HEAD";
    return isDefault && response.isUnsent && response.writer.lacksBody;
  }

  #fail(thrown: unknown): void {
    try {
      this.#answerFailure(thrown);
    } catch (again) {
      this.logFailure("handler failed", thrown);
      this.#cut("cannot answer the failure", again);
    }
  }

  #answerFailure(thrown: unknown): void {
    const { response } = this;
    if (response.isLeftToExpress) return this.logFailure("handler failed", thrown);
    if (!response.isUnsent) {
      this.#finish();
      response.abort();
      return this.logFailure("handler failed after sending", thrown);
    }
    this.#shared?.answer.stop();
    response.takeBack("throw");
    const isPassed = faults.isFault(thrown) && thrown === this.#passedFault;
    const fault = faults.meaningOf(thrown, isPassed ? this.res.statusCode : undefined);
    const { outgoingHeader } = response.writer;
    const header = fault ? faults.withoutContent(outgoingHeader) : this.#preset.header;
    // The app would log a disconnect, so it hears only of those that its own kind of code reports.
    if (this.#next && (isPassed || !connection.isDisconnect(thrown, this))) {
      return this.#handBack(header, isPassed ? thrown : faults.toError(thrown));
    }
    response.restart(header, this.#preset.status);
    if (fault) faults.addHeaders(response.header(), fault);
    error(response.writer, fault?.text ?? "Internal Server Error", fault?.status ?? 500);
    this.#end();
    if (!fault || fault.status >= 500) this.logFailure("handler failed", thrown);
  }

  /** Notes that `fault` comes from Express code, which was given `req`. */
  notePassed(fault: unknown, req: Req): void {
    this.#passedFault = fault;
    // A parser whose upload has broken off reports that in words of its own.
    const isCutOff = req.readableAborted && req.readableFlowing !== null;
    if (isCutOff) connection.blameOnClient(this.socket, fault);
  }

  // Ending

  /** Middleware runs inside it, and may throw. */
  #end(): void {
    this.#finish();
    this.response.complete();
  }

  /** The last resort, when middleware throws while the layer answers a fault. It never throws. */
  #cut(what: string, thrown: unknown): void {
    this.logFailure(what, thrown);
    try {
      if (this.response.holder === "ended") this.socket.destroy();
      else this.response.abort(); // which lets the responses ahead in a pipeline leave first
    } catch {
      this.socket.destroy();
    }
  }

  /** Leaves the request to the later routes of the app around toExpress, or to its error handlers. */
  #handBack(header: Header, fault?: unknown): void {
    this.#finish(fault === undefined);
    this.response.restart(header, this.#preset.status);
    this.response.handBack();
    this.share().mirror.leave(this.#states.current, fault !== undefined);
    this.#next?.(fault);
  }

  #finish(isBodyStillWanted = false): void {
    this.#promises.report();
    this.#upload.giveUp(isBodyStillWanted);
  }

  onAnswered(): void {
    this.#upload.giveUpIfUnreadAtFinish(this.res);
  }

  mustClose(): boolean {
    return this.#entrance.mustClose?.(this.res, this.#upload.unwantedBytes) ?? false;
  }

  // The way to Express code

  /** Makes `req` and `res` fit for Express code to see. */
  share(): { mirror: Mirror; answer: ResAnswer } {
    if (this.#shared) return this.#shared;
    const { req, res, response } = this;
    if (this.#entrance.shortCut) leaveShortCut(req, res, response.writer.outgoingHeader);
    response.share();
    const mirror = new Mirror(this, this.#states.first);
    return (this.#shared = { mirror, answer: new ResAnswer(res, response) });
  }

  express(state: RequestState, context: Cancellable): ExpressObjects {
    const { mirror, answer } = this.share();
    answer.listen();
    this.response.onResAskedFor(context);
    // res.render and res.sendFile report a failure to req.next.
    const req = mirror.handOver(state, (passed) => {
      const fault = faults.isFault(passed) ? passed : faults.NOT_FOUND;
      const isLate = this.response.holder === "taken back";
      if (isLate) return this.logFailure("handler failed late", fault);
      this.notePassed(fault, req);
      answer.fail(fault, (unheard) => this.#fail(unheard));
    });
    return { req, res: this.res };
  }

  noteMatch(state: RequestState, isRouted: boolean): void {
    this.#isRouted = isRouted;
    this.#shared?.mirror.show(state);
  }

  // What a Request reads

  get version(): [major: number, minor: number] {
    return [Number(this.req.httpVersionMajor), Number(this.req.httpVersionMinor)];
  }

  get remoteAddr(): string {
    return connection.remoteAddrOf(this.socket);
  }

  get tls(): TLSState | undefined {
    return connection.tlsStateOf(this.socket);
  }

  get header(): Header {
    return (this.#header ??= new Header(new RequestFields(this.req, this.req.rawHeaders)));
  }

  get trailer(): Header {
    return new Header(parseFields(this.req.rawTrailers));
  }

  get body(): Body {
    return this.#upload.body;
  }

  get signal(): AbortSignal {
    return (this.#signal ??= connection.disconnectSignal(this.res, this.socket));
  }

  get defaultStatus(): number {
    return this.res.statusCode;
  }

  // The log

  track<T>(promise: Promise<T>): Promise<T> {
    return TrackedPromise.from(promise, this.#promises);
  }

  logFailure(what: string, thrown: unknown): void {
    if (connection.isDisconnect(thrown, this) || ResponseEnded.is(thrown)) return;
    this.log(`${what}: ${describeThrown(thrown)}`);
  }

  log(message: string): void {
    // A query, and the credentials in a whole URL, may hold secrets.
    const path = this.requestURI.replace(/\?.*/s, "").replace(/^\w+:\/\/[^/]*/, "");
    this.#entrance.errorLog(`${this.req.method} ${path}: ${message}`);
  }
}
