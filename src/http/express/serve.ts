// Calls the handler for one request, and does what its outcome asks: end, answer or hand back.
import type { NextFunction, Request as ExpressRequest, Response as ExpressResponse } from "express";
import type { ExpressObjects, RequestState } from "../core/exchange";
import type { Handler } from "../core/handler";
import type { Header } from "../core/header";
import { describeThrown } from "../core/log";
import { Request } from "../core/request";
import { isUnsent } from "../core/writer";
import { error } from "../handlers/replies";
import { ExpressExchange, type Host } from "./exchange";
import { addHeaders, badRequest, isFault, meaningOf, NOT_FOUND, withoutContent } from "./faults";
import { onDeferredAnswer } from "./guard";
import { readRequest } from "./mirror";
import { isPromise } from "./watched-promise";

export class Call extends ExpressExchange {
  /** The last error that came from Express code, and so has Express's meaning. */
  passedFault: unknown;
  /** The app around toExpress. Without one, errors are answered here. */
  readonly #app: NextFunction | undefined;
  #state!: RequestState;
  /** Whether a handler has asked `res` for an answer that takes time. Undefined if none has `res`. */
  #isAnswerComing: boolean | undefined;

  constructor(host: Host, req: ExpressRequest, res: ExpressResponse, app?: NextFunction) {
    super(host, req, res);
    this.#app = app;
  }

  /** Returns a promise only if the handler does, and that promise never rejects. */
  serve(handler: Handler): Promise<void> | void {
    try {
      this.first = readRequest(this.req);
    } catch (malformed) {
      return this.#refuse(malformed as URIError);
    }
    this.#state = { ...this.first };
    let result: void | Promise<void>;
    try {
      result = handler.serveHTTP(this.writer, new Request(this, this.#state));
    } catch (thrown) {
      return this.#fail(thrown);
    }
    if (!isPromise(result)) return this.#succeed();
    return result.then(
      () => this.#succeed(),
      (thrown) => this.#fail(thrown),
    );
  }

  express(state: RequestState): ExpressObjects {
    // res.render and res.sendFile report a failure to req.next.
    const req = this.mirror.handOver(state, (passed) => {
      this.#fail((this.passedFault = isFault(passed) ? passed : NOT_FOUND));
    });
    if (this.#isAnswerComing === undefined) {
      this.#isAnswerComing = false;
      onDeferredAnswer(this.res, () => (this.#isAnswerComing = true));
    }
    return { req, res: this.res };
  }

  #refuse(malformed: URIError): void {
    if (this.host.fallthrough) return this.#handBack(this.presetHeader);
    this.writer.header().set("Connection", "close");
    error(this.writer, badRequest(malformed).message, 400);
    this.#end();
  }

  #succeed(): Promise<void> | void {
    const { state, status, held } = this.writer;
    if (this.#isAnswerComing && held === "") return this.whenOver().then(() => this.#end());
    const isMiss = !this.isRouted && (status === 404 || status === 405) && isUnsent(state);
    if (isMiss && this.host.fallthrough) return this.#handBack(this.presetHeader);
    // Express code has begun a response and left it. It may have missed a length that it declared.
    if (state === "yielded" && this.#mayHaveLength()) this.wire.closeAfterwards();
    this.#end();
  }

  #fail(thrown: unknown): void {
    const { writer } = this;
    if (!isUnsent(writer.state) || this.isDisconnect(thrown)) {
      this.#finish();
      writer.abort();
      return this.logFailure("handler failed after sending", thrown);
    }
    const isPassed = isFault(thrown) && thrown === this.passedFault;
    const fault = meaningOf(thrown, isPassed ? this.res.statusCode : undefined);
    const header = fault ? withoutContent(writer.outgoingHeader) : this.presetHeader;
    if (this.#app) return this.#handBack(header, isPassed ? thrown : toError(thrown));

    writer.restart(header);
    if (fault) addHeaders(writer.header(), fault);
    error(writer, fault?.text ?? "Internal Server Error", fault?.status ?? 500);
    this.#end();
    if (!fault || fault.status >= 500) this.logFailure("handler failed", thrown);
  }

  #end(): void {
    this.#finish();
    try {
      this.writer.end();
    } catch (thrown) {
      // Middleware runs inside res.writeHead and res.end.
      this.wire.abort();
      this.logFailure("cannot end the response", thrown);
    }
  }

  #handBack(header: Header, fault?: unknown): void {
    this.#finish(fault === undefined);
    this.writer.restart(header);
    this.writer.handBack();
    if (this.first) this.mirror.leave(this.#state, fault !== undefined);
    this.#app?.(fault);
  }

  #finish(isBodyStillWanted = false): void {
    this.noteHandlerDone();
    this.upload.giveUp(isBodyStillWanted);
  }

  #mayHaveLength(): boolean {
    // With no header on record, Node has not kept those that were given to writeHead either.
    return this.res.hasHeader("Content-Length") || this.res.getHeaderNames().length === 0;
  }
}

/** Express takes some values for something other than an error. */
function toError(thrown: unknown): unknown {
  if (typeof thrown === "object" && thrown !== null) return thrown;
  return new Error(`handler threw ${describeThrown(thrown)}`, { cause: thrown });
}
