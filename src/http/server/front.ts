import express, { type Express, type Request, type Response } from "express";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Handler } from "../core/handler";
import type { ErrorLog } from "../core/internal/log";
import { fromExpress } from "../express/from-express";
import { type Entrance, runApp, serve } from "../express/serve";
import { useLast } from "./internals";
import { refusalOf } from "./refusals";
import type { Security } from "./security-headers";
import { mustClose } from "./unread";

/** A Server's Express app: helmet, the refusals, what `app.use` adds, and then the handler. */
export class Front {
  readonly app: Express = express().disable("x-powered-by");
  runningHandlers = 0;

  readonly #handler: Handler;
  readonly #shortCut: Entrance | undefined;
  readonly #hasMiddleware: () => boolean;
  /** The requests that came from the Server's own listener, and not from supertest or a mount. */
  readonly #own = new WeakSet<IncomingMessage>();

  constructor(handler: Handler, security: Security, errorLog: ErrorLog) {
    this.#handler = handler;
    this.#shortCut = security.fixed && { errorLog, mustClose, shortCut: security.fixed };
    const [owner, guest] = [{ errorLog, mustClose }, { errorLog }];
    const enter = (chosen: Handler, req: Request, res: Response): void =>
      this.#serve(this.#own.has(req) ? owner : guest, chosen, req, res);

    this.app.use(security.middleware, (req, res, next) => {
      const refusal = refusalOf(req);
      if (refusal) enter(refusal, req, res);
      else next();
    });
    this.#hasMiddleware = useLast(
      this.app,
      (req, res) => enter(handler, req, res),
      (fault, req, res, _next) =>
        enter(fromExpress((_req, _res, next) => next(fault))(handler), req, res),
    );
  }

  /** Takes a request from the Server's own listener. */
  accept(req: IncomingMessage, res: ServerResponse): void {
    const refusal = refusalOf(req);
    if (this.#shortCut && (refusal || (req.url?.startsWith("/") && !this.#hasMiddleware()))) {
      return this.#serve(this.#shortCut, refusal ?? this.#handler, req as Request, res as Response);
    }
    this.#own.add(req);
    runApp(this.app, req as Request, res as Response);
  }

  #serve(entrance: Entrance, handler: Handler, req: Request, res: Response): void {
    const running = serve(entrance, handler, { req, res });
    if (!running) return;
    this.runningHandlers++;
    void running.then(() => this.runningHandlers--);
  }
}
