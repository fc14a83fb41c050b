// Refuses, for JavaScript callers, what the compiler refuses for TypeScript ones.
import { isPromise, isUint8Array } from "node:util/types";
import { isToken } from "../../formats/bytes";

/** setTimeout fires at once if given more than this, about 25 days. */
const LONGEST_DELAY = 2 ** 31 - 1;

export function assertAmount(amount: number, name: string): void {
  if (typeof amount !== "number" || !(amount >= 0)) {
    throw new RangeError(`${name} must be a number, 0 or more; got ${String(amount)}`);
  }
}

export function assertMethod(method: string): void {
  if (typeof method !== "string" || !isToken(method)) {
    throw new TypeError(`${JSON.stringify(method)} is not an HTTP method`);
  }
}

export function assertStatus(status: number): void {
  if (!Number.isInteger(status) || status < 100 || status > 999) {
    throw new RangeError(`a status must be a whole number from 100 to 999; got ${String(status)}`);
  }
}

/** Milliseconds, as a timer can take them. */
export function toDelay(ms: number, name: string): number {
  assertAmount(ms, name);
  return Math.min(Math.ceil(ms), LONGEST_DELAY);
}

/** The size of a chunk in bytes. It refuses anything that is not a chunk. */
export function sizeOf(chunk: string | Uint8Array): number {
  if (typeof chunk === "string" || isUint8Array(chunk)) return Buffer.byteLength(chunk);
  throw new TypeError(`write takes a string or a Uint8Array; got ${whyNoChunk(chunk)}`);
}

function whyNoChunk(given: unknown): string {
  if (isPromise(given)) return "a promise; is an await missing?";
  if (given === null || given === undefined) return `${given}. For a missing value, add ?? ""`;
  return `${typeof given}. Turn it into text, with String or JSON.stringify`;
}
