import type { ExpressObjects } from "../express/exchange";
import type { Header } from "./header";
import type { Body } from "./body";

export interface TLSState {
  /** Such as "TLSv1.3". */
  readonly version: string;
  readonly cipherSuite: string;
  /** The name that the client asked for, or "". */
  readonly serverName: string;
}

/** What a Request and its copies need from their host, which is Express or httptest. */
export interface Exchange {
  readonly method: string;
  readonly requestURI: string;
  readonly protoMajor: number;
  readonly protoMinor: number;
  readonly host: string;
  readonly remoteAddr: string;
  readonly tls: TLSState | undefined;
  readonly chunked: boolean;
  readonly header: Header;
  readonly trailer: Header;
  readonly body: Body;
  readonly signal: AbortSignal;
  readonly express: ExpressObjects;
  /** The response headers that helmet or the Express app had set before any handler ran. */
  readonly presetHeader: Header;
  /** Set by a mux that had no route, so that toExpress can fall through. */
  unrouted: boolean;

  log(message: string): void;
  /** Passes on a handler's result, and reports it if it is a promise that nobody awaits. */
  watch(result: void | Promise<void>): void | Promise<void>;
}
