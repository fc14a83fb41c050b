// What a Request is made of: a state of its own, and an exchange that it shares with its copies.
import type { Request as ExpressRequest, Response as ExpressResponse } from "express";
import type { RequestURL } from "../../formats/url";
import type { Header } from "../header";
import type { ResponseWriter } from "../writer";
import type { Body } from "./body";

export interface TLSState {
  /** Such as "TLSv1.3". */
  readonly version: string;
  readonly cipherSuite: string;
  /** The name that the client asked for, or "". */
  readonly serverName: string;
}

export interface ExpressObjects {
  readonly req: ExpressRequest;
  readonly res: ExpressResponse;
}

export type Cancellable = { readonly signal: AbortSignal };

/** The route that a mux chose: its pattern, and its wildcards' names and values, in step. */
export interface Matched {
  readonly pattern: string;
  /** The pattern less its method and host, or "" if the mux answers by itself. */
  readonly path: string;
  readonly names: readonly string[];
  readonly values: readonly string[];
}

export const UNMATCHED: Matched = { pattern: "", path: "", names: [], values: [] };

/** All that a copy of a Request can change. A mux and Express middleware change it in place. */
export interface RequestState {
  method: string;
  host: string;
  url: RequestURL;
  /** What stripPrefix and Express mounts have taken off the path, still escaped. */
  prefix: string;
  matched: Matched;
  /** Those of withPathValue, which outlast a match. */
  addedValues?: ReadonlyMap<string, string>;
  // These are the exchange's, unless clone has replaced them.
  remoteAddr?: string | undefined;
  header?: Header | undefined;
  body?: Body | undefined;
}

/** What a Request needs from the world outside. There are two: that of Express, and httptest's. */
export interface Exchange {
  readonly requestURI: string;
  readonly version: readonly [major: number, minor: number];
  readonly remoteAddr: string;
  readonly tls: TLSState | undefined;
  readonly header: Header;
  readonly trailer: Header;
  readonly body: Body;
  readonly signal: AbortSignal;
  /** 200, unless Express code has put another on `res`. */
  readonly defaultStatus: number;

  /** Express's request and response, showing `state`. */
  express(state: RequestState, context: Cancellable): ExpressObjects;
  /**
   * A timeoutHandler has stopped waiting for `running`. Returns 0 if it may answer in its place,
   * and else the status of the answer that Express code has begun.
   */
  abandon(running: Promise<void>): number;
  /**
   * Runs `answer`, which writes a timeoutHandler's answer and says whether an outer one now holds
   * it. The wrappers outside must wait for the result.
   */
  answerTimeout(answer: () => { isHeld: boolean }): void | Promise<void>;
  /** Hears from each mux. `isRouted` is false for its own 404 and 405. */
  noteMatch(state: RequestState, isRouted: boolean): void;
  /** Takes what a handler has returned, and gives what its caller must wait for. */
  afterHandler(w: ResponseWriter, result: unknown): void | Promise<void>;
  /** Makes a promise fit for a handler: if nobody takes its rejection, that is only logged. */
  track<T>(promise: Promise<T>): Promise<T>;
  /** Logs a failure that can no longer be answered, unless the client is to blame for it. */
  logFailure(what: string, thrown: unknown): void;
  log(message: string): void;
}
