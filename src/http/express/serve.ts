// Calls the handler for one request, and does what its outcome asks: end, answer or hand back.
import type {
  Express,
  NextFunction,
  Request as ExpressRequest,
  Response as ExpressResponse,
} from "express";
import { type RequestState, UNMATCHED } from "../core/internal/exchange";
import { type Handler, HandlerFunc } from "../core/handler";
import { Header } from "../core/header";
import { RETURNED_BODY } from "../core/internal/mistakes";
import { Request } from "../core/request";
import { RequestURL } from "../formats/url";
import { error } from "../handlers/replies";
import { blameOnClient } from "../node/connection";
import { pastFence } from "../node/fence";
import { ResponseFields } from "../node/live-fields";
import { type Caller, ExpressExchange, type Entrance } from "./exchange";
import { addHeaders, badRequest, isFault, meaningOf, toError, withoutContent } from "./faults";
import { readRequest } from "./mirror";

const UNREADABLE: RequestState = {
  method: "",
  host: "",
  url: new RequestURL("", "/", ""),
  prefix: "",
  matched: UNMATCHED,
};

/**
 * `next` is that of the app around toExpress; without one, errors are answered here.
 * Returns a promise only if the handler does, and that promise never rejects.
 */
export function serve(
  entrance: Entrance,
  handler: Handler,
  req: ExpressRequest,
  res: ExpressResponse,
  next?: NextFunction,
): void | Promise<void> {
  let first = UNREADABLE;
  try {
    first = readRequest(req);
  } catch (malformed) {
    if (entrance.fallthrough && next) return next();
    handler = HandlerFunc((w) => {
      w.header().set("Connection", "close");
      error(w, badRequest(malformed as URIError).message, 400);
    });
  }
  return new Call(entrance, req, res, next, first).run(handler);
}

/** Gives a request to an app whose last middleware calls `serve`. */
export function runApp(app: Express, req: ExpressRequest, res: ExpressResponse): void {
  // Express calls back only if its router could not make sense of the request's target.
  app(req, res, () => {
    if (!res.headersSent) res.writeHead(400, { Connection: "close", "Content-Length": 0 }).end();
  });
}

class Call implements Caller {
  readonly #next: NextFunction | undefined;
  readonly #request: Request;
  readonly #exchange: ExpressExchange;
  /** The response's headers and status before any handler ran. */
  readonly #preset: { header: Header; status: number };
  /** The last error that came from Express code, and so has Express's meaning. */
  #passedFault: unknown;
  /** The outcome that is to end the response. */
  #awaited: Promise<void> | undefined;

  constructor(
    readonly entrance: Entrance,
    readonly req: ExpressRequest,
    readonly res: ExpressResponse,
    next: NextFunction | undefined,
    first: RequestState,
  ) {
    const header = entrance.shortCut?.clone() ?? new Header(new ResponseFields(res));
    this.#next = next;
    this.#preset = { header: entrance.shortCut ?? header.clone(), status: res.statusCode };
    this.#exchange = new ExpressExchange(this, first, header);
    this.#request = new Request(this.#exchange, { ...first });
  }

  run(handler: Handler): void | Promise<void> {
    const { response } = this.#exchange;
    let outcome: void | Promise<void>;
    try {
      outcome = this.#exchange.afterHandler(response, handler.serveHTTP(response, this.#request));
    } catch (thrown) {
      return this.fail(thrown);
    }
    return this.follow(outcome);
  }

  follow(outcome: void | Promise<void>): void | Promise<void> {
    this.#awaited = outcome || undefined;
    if (!outcome) return this.#succeed();
    return outcome.then(
      () => (this.#awaited === outcome ? this.#succeed() : undefined),
      (thrown) => {
        if (this.#awaited === outcome) this.fail(thrown);
        else this.#exchange.logFailure("handler failed", thrown);
      },
    );
  }

  notePassed(fault: unknown, req: ExpressRequest): void {
    this.#passedFault = fault;
    // A parser whose upload has broken off reports that in words of its own.
    if (req.readableAborted && req.readableFlowing !== null) {
      blameOnClient(this.#exchange.socket, fault);
    }
  }

  fail(thrown: unknown): void {
    const exchange = this.#exchange;
    const { response } = exchange;
    if (response.isLeftToExpress) return exchange.logFailure("handler failed", thrown);
    if (!response.isUnsent) {
      this.#finish();
      response.abort();
      return exchange.logFailure("handler failed after sending", thrown);
    }
    exchange.stopAnswer();
    response.takeBack();
    const isPassed = isFault(thrown) && thrown === this.#passedFault;
    const fault = meaningOf(thrown, isPassed ? this.res.statusCode : undefined);
    const header = fault ? withoutContent(response.writer.outgoingHeader) : this.#preset.header;
    // The app would log a disconnect, so it hears only of those that its own kind of code reports.
    if (this.#next && (isPassed || !exchange.isDisconnect(thrown))) {
      return this.#handBack(header, isPassed ? thrown : toError(thrown));
    }
    this.#restart(header);
    if (fault) addHeaders(response.header(), fault);
    error(response.writer, fault?.text ?? "Internal Server Error", fault?.status ?? 500);
    this.#end((again) => {
      response.abort();
      exchange.logFailure("cannot end the response", again);
    });
    if (!fault || fault.status >= 500) exchange.logFailure("handler failed", thrown);
  }

  #succeed(): void {
    const { response, isRouted, hasReturnedBody } = this.#exchange;
    if (response.isLeftToExpress) return;
    if (hasReturnedBody && response.isUnsent && response.writer.lacksBody) {
      response.complain(RETURNED_BODY);
    }
    const isMiss = !isRouted && (response.status === 404 || response.status === 405);
    if (isMiss && response.isUnsent && this.entrance.fallthrough)
      this.#handBack(this.#preset.header);
    else this.#end((thrown) => this.fail(thrown));
  }

  #end(onThrow: (thrown: unknown) => void): void {
    this.#finish();
    try {
      this.#exchange.response.complete();
    } catch (thrown) {
      onThrow(thrown);
    }
  }

  #handBack(header: Header, fault?: unknown): void {
    const { response, mirror } = this.#exchange;
    this.#finish(fault === undefined);
    this.#restart(header);
    response.giveUp();
    mirror.leave(this.#request.state, fault !== undefined);
    this.#next?.(fault);
  }

  /** Takes back what the handlers have done to the response. */
  #restart(header: Header): void {
    const { writer } = this.#exchange.response;
    if (writer.status !== 0) {
      const before = { statusCode: this.#preset.status, statusMessage: "" };
      pastFence(this.res, () => Object.assign(this.res, before));
    }
    writer.restart(header);
  }

  #finish(isBodyStillWanted = false): void {
    this.#exchange.promises.report();
    this.#exchange.upload.giveUp(isBodyStillWanted);
  }
}
