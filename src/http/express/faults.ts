// What an error means to the client.
import type { Header } from "../core/header";
import { describeThrown } from "../core/internal/log";
import { statusText } from "../core/status";
import { NOT_FOUND_TEXT } from "../handlers/replies";

export interface HTTPFault {
  status: number;
  text: string;
  headers: [name: string, value: unknown][];
}

type Shape = Partial<Record<"status" | "statusCode" | "expose" | "message" | "headers", unknown>>;

/**
 * The answer that an error asks for, or undefined for a plain 500. One that Express code has
 * passed on may name a status, or else gets `passedWith`, the status on `res`. Any other must be
 * like those of http-errors, because the `status` of an HTTP client's error is not this server's.
 */
export function meaningOf(thrown: unknown, passedWith?: number): HTTPFault | undefined {
  try {
    const { status, statusCode, expose, message, headers } = thrown as Shape;
    const own = [status, statusCode].find(isErrorStatus);
    const isMeant = expose === true || (expose === false && status === statusCode);
    if (passedWith === undefined && !(own && isMeant)) return undefined;
    const answered = own ?? (isErrorStatus(passedWith) ? passedWith : 500);
    return {
      status: answered,
      text: expose === true && typeof message === "string" ? message : statusText(answered),
      headers: own && typeof headers === "object" ? Object.entries(headers ?? {}) : [],
    };
  } catch {
    return undefined; // null, undefined, or a getter that throws
  }
}

/** `header` as an error's answer keeps it: with CORS and cookies, and nothing about the body. */
export function withoutContent(header: Header): Header {
  const kept = header.clone();
  for (const about of ["Encoding", "Language", "Length", "Range"]) kept.del(`Content-${about}`);
  return kept;
}

export function addHeaders(header: Header, { headers }: HTTPFault): void {
  for (const [name, given] of headers) {
    header.del(name);
    for (const value of [given].flat()) {
      if (typeof value === "string" || typeof value === "number") header.add(name, String(value));
    }
  }
}

/** Express takes a falsy value, "route" and "router" for something other than an error. */
export function isFault(passed: unknown): boolean {
  return Boolean(passed) && passed !== "route" && passed !== "router";
}

/** What a handler has thrown, in a form that Express takes for an error. */
export function toError(thrown: unknown): unknown {
  if (typeof thrown === "object" && thrown !== null) return thrown;
  return new Error(`handler threw ${describeThrown(thrown)}`, { cause: thrown });
}

function isErrorStatus(status: unknown): status is number {
  return Number.isInteger(status) && Number(status) >= 400 && Number(status) < 600;
}

/** For Express code that passes a request on when there is nobody left to take it. */
export const NOT_FOUND = Object.freeze({ status: 404, expose: true, message: NOT_FOUND_TEXT });

export function badRequest({ message }: URIError): Error {
  return Object.assign(new URIError(`400 Bad Request: ${message}`), { status: 400, expose: true });
}
