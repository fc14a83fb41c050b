// A response, from its first write to its end.
import { assertStatus, sizeOf } from "./arguments";
import { declaredLength, frame, trailersOf } from "./framing";
import type { Header } from "./header";
import { ignore } from "./log";
import { allowsBody } from "./status";

/** What a handler answers through. Middleware can wrap it, since it is only an interface. */
export interface ResponseWriter {
  /** The headers to send. They freeze at the first writeHeader, write or flush. */
  header(): Header;
  /** Sets the status. The first call wins; a 1xx other than 101 is sent at once and is not final. */
  writeHeader(status: number): void;
  /** Adds to the body, with status 200 if none is set. The caller may reuse `chunk` afterwards. */
  write(chunk: string | Uint8Array): void;
  /**
   * Sends what has been written, and resolves when there is room to write more.
   * It rejects once the client is gone, harmlessly if nobody awaits it.
   */
  flush(): Promise<void>;
}

/**
 *     open ──► held ──► sending ──► ended
 *       └────────┴────► yielded ──► answered
 */
export type ResponseState =
  /** Nothing is settled. */
  | "open"
  /** The status and the header are settled, and the body is held back. */
  | "held"
  /** The head has left. */
  | "sending"
  /** The layer has completed it, broken it off, or handed it back to the host. */
  | "ended"
  /** The host's code, which is Express's, has begun a response of its own. */
  | "yielded"
  /** The host's code has ended it. Middleware may delay the real end, so the layer only waits. */
  | "answered";

/** Where a Writer's output goes: to a socket, or into a recorder. Strings are byte strings. */
export interface Wire {
  readonly isHead: boolean;
  readonly canChunk: boolean;
  /** Whether the host's code can write to it too. */
  readonly isShared: boolean;
  /** Whether a head has been sent, by anyone. */
  readonly hasHead: boolean;
  sendInterim(status: number, header: Header): void;
  sendHead(status: number, header: Header, isChunked: boolean): void;
  /** Must not keep `bytes`, which the handler may reuse. `isLast` completes a declared length. */
  send(bytes: string | Uint8Array, isLast?: boolean): void;
  flush(): Promise<void>;
  /** `isBroken` says that the body missed its declared length, so the connection must close. */
  end(bytes: string, trailer?: Header, isBroken?: boolean): void;
  /** Breaks the response off, in a way that the client cannot take for its end. */
  abort(): void;
  log(message: string): void;
}

/** A body that stays within this size until the handler ends gets a Content-Length. */
export const HELD_BYTES = 2048;

export const LATE_WRITE =
  "dropped a write that came after the handler had finished; is an await missing?";
const TWO_ANSWERS = "dropped a write to w, because Express code has answered through res";

/** Go's rules for a response, whatever the wire. It alone knows what state the response is in. */
export class Writer implements ResponseWriter {
  /** 0 until it is settled. */
  status = 0;
  /** Bytes that are written but not yet sent. */
  held = "";

  readonly #wire: Wire;
  #state: ResponseState = "open";
  #header: Header;
  /** The header as it stood when the status was settled. */
  #frozen: Header | undefined;
  #declaredLength: number | undefined;
  #written = 0;
  #isChunked = false;
  #hasComplained = false;

  constructor(wire: Wire, header: Header) {
    this.#wire = wire;
    this.#header = header;
  }

  get state(): ResponseState {
    if (isUnsent(this.#state) && this.#wire.hasHead) this.#leaveToHost("yielded");
    return this.#state;
  }

  /** The header that is, or will be, sent. */
  get outgoingHeader(): Header {
    return this.#frozen ?? this.#header;
  }

  header(): Header {
    return this.#header;
  }

  writeHeader(status: number): void {
    switch (this.state) {
      case "open":
        assertStatus(status);
        if (status >= 200 || status === 101) this.#freeze(status);
        else this.#sendInterim(status);
        return;
      case "held":
      case "sending":
        return this.#wire.log(
          `ignored writeHeader(${status}): the status is already ${this.status}`,
        );
      case "ended":
        return this.complain(LATE_WRITE);
      case "yielded":
      case "answered":
        // Wrappers pass on the host's status, or the default one. That loses nothing.
        if (status !== this.status && status !== 200) this.complain(TWO_ANSWERS);
    }
  }

  write(chunk: string | Uint8Array): void {
    const { state } = this;
    if (state === "ended") return this.complain(LATE_WRITE);
    const size = sizeOf(chunk);
    if (state === "open") this.#freeze(200);
    if (size === 0) return;
    this.#written += size;

    if (state === "yielded" || state === "answered") {
      this.complain(TWO_ANSWERS);
      this.abort(); // of two answers that are under way, neither is whole
    } else if (!allowsBody(this.status)) {
      this.complain(`dropped a write: status ${this.status} allows no body`);
    } else if (this.#written > (this.#declaredLength ?? Infinity)) {
      this.complain(`dropped a write that goes past Content-Length: ${this.#declaredLength}`);
    } else {
      // ASCII text is a byte string as it stands.
      this.#add(typeof chunk === "string" && chunk.length !== size ? Buffer.from(chunk) : chunk);
    }
  }

  flush(): Promise<void> {
    if (isOver(this.state)) {
      this.complain(LATE_WRITE);
      return rejectHarmlessly(new Error("the response has ended"));
    }
    if (isUnsent(this.#state)) this.#sendHead(this.held);
    this.#sendHeld();
    return this.#wire.flush();
  }

  /** Completes the response. The host calls it when the handler is done. */
  end(): void {
    const { state } = this;
    if (isOver(state)) return;
    if (isUnsent(state)) this.#sendHead(this.held, true);
    this.#state = "ended";

    const declared = this.#declaredLength ?? this.#written;
    const isBroken = declared !== this.#written && allowsBody(this.status) && !this.#wire.isHead;
    if (isBroken) this.complain(`wrote ${this.#written} bytes of Content-Length: ${declared}`);
    const trailer = this.#isChunked ? trailersOf(this.#header, this.outgoingHeader) : undefined;
    this.#wire.end(this.held, trailer, isBroken);
    this.held = "";
  }

  /** Breaks the response off, unless it is already whole. */
  abort(): void {
    if (isOver(this.#state)) return;
    this.#state = "ended";
    this.#wire.abort();
  }

  /** Discards a response that is unsent, and opens another that starts from `header`. */
  restart(header: Header): void {
    // Whoever still holds the old Header is left with a copy.
    this.#header = this.#frozen ?? this.#header.detach();
    this.#header.resetTo(header);
    this.#discard();
    this.#state = "open";
  }

  /** Gives up an open response, for the host to answer. */
  handBack(): void {
    this.#header.detach();
    this.#state = "ended";
  }

  /** Notes that `end` has been called on the host's own response, by whomever. */
  noteEnd(status: number): void {
    if (isOver(this.#state)) return;
    this.#leaveToHost("answered");
    this.status = status;
  }

  /** Logs once for each response, since such mistakes tend to sit in a loop. */
  complain(message: string): void {
    if (!this.#hasComplained) this.#wire.log(message);
    this.#hasComplained = true;
  }

  #freeze(status: number): Header {
    this.#state = "held";
    this.status = status;
    this.#frozen = this.#header.detach();
    this.#declaredLength = declaredLength(this.#frozen);
    return this.#frozen;
  }

  #add(bytes: string | Uint8Array): void {
    // Once both sides can add to a body, holding some of it back would change the order.
    const canHold = this.#state === "held" || !this.#wire.isShared;
    if (canHold && this.held.length + bytes.length <= HELD_BYTES) {
      this.held += startOf(bytes);
      return;
    }
    if (this.#state === "held") this.#sendHead(this.held + startOf(bytes));
    this.#sendHeld();
    this.#wire.send(bytes, this.#written === this.#declaredLength);
  }

  #sendInterim(status: number): void {
    const header = this.#header.clone();
    header.del("Content-Length");
    header.del("Transfer-Encoding");
    this.#wire.sendInterim(status, header);
  }

  #sendHead(start: string, isWhole = false): void {
    const header = this.#frozen ?? this.#freeze(200);
    const { isHead, canChunk } = this.#wire;
    this.#isChunked = frame(header, { status: this.status, isHead, canChunk, start, isWhole });
    this.#wire.sendHead(this.status, header, this.#isChunked);
    this.#state = "sending";
  }

  #sendHeld(): void {
    if (this.held !== "") this.#wire.send(this.held);
    this.held = "";
  }

  #leaveToHost(state: "yielded" | "answered"): void {
    if (this.held !== "") this.complain(TWO_ANSWERS);
    this.#discard();
    this.#state = state;
  }

  #discard(): void {
    this.status = this.#written = 0;
    this.held = "";
    this.#frozen = this.#declaredLength = undefined;
  }
}

/** Whether another response could still take its place. */
export function isUnsent(state: ResponseState): boolean {
  return state === "open" || state === "held";
}

/** Whether nothing more can be added. */
export function isOver(state: ResponseState): boolean {
  return state === "ended" || state === "answered";
}

/** As much of `bytes` as can be held, as a byte string. */
function startOf(bytes: string | Uint8Array): string {
  if (typeof bytes === "string") return bytes.slice(0, HELD_BYTES);
  const length = Math.min(bytes.length, HELD_BYTES);
  return Buffer.from(bytes.buffer, bytes.byteOffset, length).toString("latin1");
}

/** A rejected promise that does not end the process if nobody awaits it. */
export function rejectHarmlessly(reason: unknown): Promise<never> {
  const rejected = Promise.reject(reason as Error);
  rejected.catch(ignore);
  return rejected;
}
