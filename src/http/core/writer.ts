import { isUint8Array } from "node:util/types";
import { Header } from "./header";
import { declaredLength, frame, trailersOf } from "./framing";
import { allowsBody, assertStatus } from "./status";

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

/** Where a Writer's output goes: to a socket, or into a recorder. Strings are byte strings. */
export interface Wire {
  readonly isHead: boolean;
  readonly canChunk: boolean;
  sendInterim(status: number, header: Header): void;
  sendHead(status: number, header: Header): void;
  /** Must not keep `bytes`, which the handler may reuse. */
  send(bytes: string | Uint8Array): void;
  flush(): Promise<void>;
  /** `isBroken` says that the body missed its declared length, so the connection must close. */
  end(bytes: string, trailer: Header | undefined, isBroken: boolean): void;
  log(message: string): void;
}

/** A body that stays within this size until the handler ends gets a Content-Length. */
const HELD_BYTES = 2048;

export const LATE_WRITE =
  "dropped a write that came after the handler had finished; is an await missing?";

/** Go's rules for a response, whatever the wire. */
export class Writer implements ResponseWriter {
  /** 0 until it is settled. */
  status = 0;
  /** The header as it stood when the status was settled. */
  frozen: Header | undefined;
  /** Bytes that are written but not yet sent. */
  held = "";
  isHeadSent = false;
  isEnded = false;

  readonly #wire: Wire;
  readonly #header: Header;
  #declaredLength: number | undefined;
  #written = 0;
  #isChunked = false;
  #hasComplained = false;

  constructor(wire: Wire, header: Header) {
    this.#wire = wire;
    this.#header = header;
  }

  header(): Header {
    return this.#header;
  }

  writeHeader(status: number): void {
    if (this.isEnded) {
      this.#complain(LATE_WRITE);
    } else if (this.frozen) {
      this.#wire.log(`ignored writeHeader(${status}): the status is already ${this.status}`);
    } else {
      assertStatus(status);
      if (status >= 200 || status === 101) this.#freeze(status);
      else this.#sendInterim(status);
    }
  }

  write(chunk: string | Uint8Array): void {
    if (this.isEnded) {
      this.#complain(LATE_WRITE);
      return;
    }
    const size = sizeOf(chunk);
    this.#freeze(200);
    if (size === 0) return;
    this.#written += size;

    if (!allowsBody(this.status)) {
      this.#complain(`dropped a write: status ${this.status} allows no body`);
    } else if (this.#written > (this.#declaredLength ?? Infinity)) {
      this.#complain(`dropped a write that goes past Content-Length: ${this.#declaredLength}`);
    } else {
      // ASCII text is a byte string as it stands.
      this.#add(typeof chunk === "string" && chunk.length !== size ? Buffer.from(chunk) : chunk);
    }
  }

  flush(): Promise<void> {
    if (this.isEnded) {
      this.#complain(LATE_WRITE);
      return rejectHarmlessly(new Error("the response has ended"));
    }
    if (!this.isHeadSent) this.#sendHead(this.held);
    this.#sendHeld();
    return this.#wire.flush();
  }

  /** Completes the response. The host calls it when the handler is done. */
  end(): void {
    if (this.isEnded) return;
    const header = this.#freeze(200);
    if (!this.isHeadSent) this.#sendHead(this.held, true);
    this.isEnded = true;

    const declared = this.#declaredLength ?? this.#written;
    const isBroken = declared !== this.#written && allowsBody(this.status) && !this.#wire.isHead;
    if (isBroken) this.#complain(`wrote ${this.#written} bytes of Content-Length: ${declared}`);
    const trailer = this.#isChunked ? trailersOf(this.#header, header) : undefined;
    this.#wire.end(this.held, trailer, isBroken);
    this.held = "";
  }

  #add(bytes: string | Uint8Array): void {
    if (this.held.length + bytes.length <= HELD_BYTES) {
      this.held += startOf(bytes);
      return;
    }
    if (!this.isHeadSent) this.#sendHead(this.held + startOf(bytes));
    this.#sendHeld();
    this.#wire.send(bytes);
  }

  #freeze(status: number): Header {
    if (this.frozen) return this.frozen;
    this.status = status;
    this.frozen = this.#header.detach();
    this.#declaredLength = declaredLength(this.frozen);
    return this.frozen;
  }

  #sendInterim(status: number): void {
    const header = new Header(this.#header.fields.copy());
    header.del("Content-Length");
    header.del("Transfer-Encoding");
    this.#wire.sendInterim(status, header);
  }

  #sendHead(start: string, isWhole = false): void {
    const header = this.#freeze(200);
    const { isHead, canChunk } = this.#wire;
    this.#isChunked = frame(header, { status: this.status, isHead, canChunk, start, isWhole });
    this.isHeadSent = true;
    this.#wire.sendHead(this.status, header);
  }

  #sendHeld(): void {
    if (this.held !== "") this.#wire.send(this.held);
    this.held = "";
  }

  /** Logs once for each response, since such mistakes tend to sit in a loop. */
  #complain(message: string): void {
    if (!this.#hasComplained) this.#wire.log(message);
    this.#hasComplained = true;
  }
}

/** As much of `bytes` as can be held, as a byte string. */
function startOf(bytes: string | Uint8Array): string {
  if (typeof bytes === "string") return bytes.slice(0, HELD_BYTES);
  return Buffer.from(bytes.subarray(0, HELD_BYTES)).toString("latin1");
}

/** The size of a chunk in bytes. It refuses anything that is not a chunk. */
export function sizeOf(chunk: string | Uint8Array): number {
  if (typeof chunk === "string" || isUint8Array(chunk)) return Buffer.byteLength(chunk);
  throw new TypeError(`write takes a string or a Uint8Array; got ${typeof chunk}`);
}

/** A rejected promise that does not end the process if nobody awaits it. */
export function rejectHarmlessly(reason: unknown): Promise<never> {
  const rejected = Promise.reject(reason as Error);
  rejected.catch(() => undefined);
  return rejected;
}
