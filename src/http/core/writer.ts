// A response, from its first write to its end.
import type { Header } from "./header";
import { assertStatus, sizeOf } from "./internal/arguments";
import { declaredLength, frame, trailersOf } from "./internal/framing";
import { TrackedPromise } from "./internal/promises";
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

/** open ──► held ──► sending ──► ended */
export type ResponseState =
  /** Nothing is settled. */
  | "open"
  /** The status and the header are settled, and the body is held back. */
  | "held"
  /** The head has left. */
  | "sending"
  /** It is complete, broken off, or no longer this writer's. */
  | "ended";

/** Where a Writer's output goes: to a socket, or into a recorder. Strings are byte strings. */
export interface Wire {
  readonly isHead: boolean;
  readonly canChunk: boolean;
  /** For a response whose handler names none. */
  readonly defaultStatus: number;
  /** Whether others can add to the body too, so that holding bytes back would change the order. */
  readonly isShared: boolean;
  sendInterim(status: number, header: Header): void;
  sendHead(status: number, header: Header, isChunked: boolean): void;
  /** Must not keep `bytes`, which the handler may reuse. */
  send(bytes: string | Uint8Array): void;
  /** Sends the head and `bytes` at once, and resolves when there is room for more. */
  flush(bytes: string): Promise<void>;
  /** `isBroken` says that the body missed its declared length, so the connection must close. */
  end(bytes: string, trailer?: Header, isBroken?: boolean): void;
  log(message: string): void;
}

/**
 * The hold-back. As in Go, nothing is sent until the body passes this size, is flushed or ends.
 * So a short body gets a Content-Length without the handler counting it, its type can be detected
 * from its first bytes, and a throw can still put an error in its place. A longer one is chunked.
 */
export const HELD_BYTES = 2048;

export const LATE_WRITE =
  "dropped a write that came after the handler had finished; is an await missing?";

/** What a late flush rejects with. The lateness has been logged by then. */
export class ResponseEnded extends Error {
  readonly #brand = true;

  /** Unlike instanceof, it is safe on anything that can be thrown. */
  static is(thrown: unknown): boolean {
    return typeof thrown === "object" && thrown !== null && #brand in thrown;
  }
}

/** Go's rules for a response, whatever the wire. */
export class Writer implements ResponseWriter {
  /** 0 until it is settled. */
  status = 0;
  /** Bytes that are written but not yet sent. */
  held = "";

  #state: ResponseState = "open";
  /** Whether `complain` has had its say. */
  #isQuiet = false;
  readonly #wire: Wire;
  #header: Header;
  /** The header as it stood when the status was settled. */
  #frozen: Header | undefined;
  #declaredLength: number | undefined;
  #written = 0;
  #isChunked = false;

  constructor(wire: Wire, header: Header) {
    this.#wire = wire;
    this.#header = header;
  }

  get state(): ResponseState {
    return this.#state;
  }

  /** The header that is, or will be, sent. */
  get outgoingHeader(): Header {
    return this.#frozen ?? this.#header;
  }

  /** Whether the response could have a body, and has been given none. */
  get lacksBody(): boolean {
    return this.#written === 0 && allowsBody(this.status || this.#wire.defaultStatus);
  }

  header(): Header {
    return this.#header;
  }

  writeHeader(status: number): void {
    if (this.#state === "ended") return this.complain(LATE_WRITE);
    if (this.#state !== "open") {
      return this.#wire.log(`ignored writeHeader(${status}): the status is already ${this.status}`);
    }
    assertStatus(status);
    if (status >= 200 || status === 101) this.#freeze(status);
    else this.#sendInterim(status);
  }

  write(chunk: string | Uint8Array): void {
    if (this.#state === "ended") return this.complain(LATE_WRITE);
    const size = sizeOf(chunk);
    if (this.#state === "open") this.#freeze();
    if (size === 0) return;
    this.#written += size;

    if (!allowsBody(this.status)) {
      this.complain(`dropped a write: status ${this.status} allows no body`);
    } else if (this.#written > (this.#declaredLength ?? Infinity)) {
      this.complain(`dropped a write that goes past Content-Length: ${this.#declaredLength}`);
    } else {
      // ASCII text is a byte string as it stands.
      this.#add(typeof chunk === "string" && chunk.length !== size ? Buffer.from(chunk) : chunk);
    }
  }

  flush(): Promise<void> {
    if (this.#state === "ended") {
      this.complain(LATE_WRITE);
      return TrackedPromise.from(Promise.reject(new ResponseEnded("the response has ended")));
    }
    if (this.#state !== "sending") this.#sendHead(this.held);
    const { held } = this;
    this.held = "";
    return this.#wire.flush(held);
  }

  /** Completes the response. The exchange calls it when the handler is done. */
  end(): void {
    if (this.#state === "ended") return;
    if (this.#state !== "sending") this.#sendHead(this.held, true);
    this.#state = "ended";

    const declared = this.#declaredLength ?? this.#written;
    const isBroken = declared !== this.#written && allowsBody(this.status) && !this.#wire.isHead;
    if (isBroken) this.complain(`wrote ${this.#written} bytes of Content-Length: ${declared}`);
    const trailer = this.#isChunked ? trailersOf(this.#header, this.outgoingHeader) : undefined;
    this.#wire.end(this.held, trailer, isBroken);
    this.held = "";
  }

  /** Someone else completes the response, or nobody does. */
  abandon(): void {
    this.#state = "ended";
  }

  /** Discards a response that is unsent, and opens another that starts from `header`. */
  restart(header: Header): void {
    // Whoever still holds the old Header is left with a copy.
    this.#header = this.#frozen ?? this.#header.detach();
    this.#header.resetTo(header);
    this.#state = "open";
    this.status = this.#written = 0;
    this.held = "";
    this.#frozen = this.#declaredLength = undefined;
  }

  /** Sends what is held back behind a head that has left. */
  sendHeld(): void {
    const { held } = this;
    if (this.#state !== "sending" || held === "") return;
    this.held = "";
    this.#wire.send(held);
  }

  /** Logs once for each response, since such mistakes tend to sit in a loop. */
  complain(message: string): void {
    if (!this.#isQuiet) this.#wire.log(message);
    this.silence();
  }

  silence(): void {
    this.#isQuiet = true;
  }

  #freeze(status = this.#wire.defaultStatus): Header {
    this.#state = "held";
    this.status = status;
    this.#frozen = this.#header.detach();
    this.#declaredLength = declaredLength(this.#frozen);
    return this.#frozen;
  }

  #add(bytes: string | Uint8Array): void {
    const { isShared } = this.#wire;
    if (this.held.length + bytes.length <= HELD_BYTES && (this.#state === "held" || !isShared)) {
      this.held += startOf(bytes);
      return;
    }
    if (this.#state === "held") this.#sendHead(this.held + startOf(bytes));
    this.sendHeld();
    if (!isShared || this.#written !== this.#declaredLength) return this.#wire.send(bytes);
    // The last byte completes the response, so it goes with the end, which others may delay.
    const last = typeof bytes === "string" ? Buffer.from(bytes) : bytes;
    this.#wire.send(last.subarray(0, -1));
    this.held = startOf(last.subarray(-1));
  }

  #sendInterim(status: number): void {
    const header = this.#header.clone();
    header.del("Content-Length");
    header.del("Transfer-Encoding");
    this.#wire.sendInterim(status, header);
  }

  #sendHead(start: string, isWhole = false): void {
    const header = this.#frozen ?? this.#freeze();
    const { isHead, canChunk } = this.#wire;
    this.#isChunked = frame(header, { status: this.status, isHead, canChunk, start, isWhole });
    this.#wire.sendHead(this.status, header, this.#isChunked);
    this.#state = "sending";
  }
}

/** As much of `bytes` as can be held, as a byte string. */
function startOf(bytes: string | Uint8Array): string {
  if (typeof bytes === "string") return bytes.slice(0, HELD_BYTES);
  const length = Math.min(bytes.length, HELD_BYTES);
  return Buffer.from(bytes.buffer, bytes.byteOffset, length).toString("latin1");
}
