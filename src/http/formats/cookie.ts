// Not the cookie package: to share cookies with a Go service, quoting and dropping must be Go's.
import { isIPv4 } from "node:net";
import { isToken, trimBlanks } from "./bytes";
import { logToStderr } from "../core/log";
import type { ResponseWriter } from "../core/writer";

export interface Cookie {
  name: string;
  value: string;
  path?: string;
  domain?: string;
  expires?: Date;
  /** In seconds. As in Go, 0 leaves it out, and a negative number deletes the cookie. */
  maxAge?: number;
  httpOnly?: boolean;
  secure?: boolean;
  sameSite?: "lax" | "strict" | "none" | "Lax" | "Strict" | "None";
  partitioned?: boolean;
}

/** As in Go, a request with more than this counts as having none. */
const MAX_COOKIES = 3000;
const NOT_IN_VALUE = /[^ -~]|[";\\]/g;
const NOT_IN_PATH = /[^ -~]|;/g;
const DOMAIN_LABEL = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/i;

/** The well-formed cookies in a request's Cookie lines, in order. Nothing is percent-decoded. */
export function parseCookies(lines: string[]): Cookie[] {
  const pairs = lines.flatMap((line) => line.split(";", MAX_COOKIES + 1));
  if (pairs.length > MAX_COOKIES) return [];
  return pairs.flatMap((pair) => {
    const [left = "", ...rest] = trimBlanks(pair).split("=");
    const name = trimBlanks(left);
    const value = rest.join("=").replace(/^"(.*)"$/, "$1");
    return isToken(name) && value.search(NOT_IN_VALUE) < 0 ? [{ name, value }] : [];
  });
}

/** Adds a Set-Cookie header. What a cookie cannot carry is dropped and logged, not encoded. */
export function setCookie(w: ResponseWriter, cookie: Cookie): void {
  const { name, path, domain, expires, maxAge, sameSite } = cookie;
  const report = (fault: string): void => {
    logToStderr(`setCookie ${JSON.stringify(name)}: ${fault}`);
  };
  const without = (illegal: RegExp, text: string, what: string): string => {
    const kept = text.replace(illegal, "");
    if (kept !== text) report(`dropped characters that a cookie's ${what} cannot hold`);
    return kept;
  };
  if (!isToken(name)) {
    report("dropped, because its name is not an HTTP token");
    return;
  }

  const value = without(NOT_IN_VALUE, cookie.value, "value");
  const parts = [/[ ,]/.test(value) ? `${name}="${value}"` : `${name}=${value}`];
  if (path) parts.push(`Path=${without(NOT_IN_PATH, path, "path")}`);
  if (domain && isDomain(domain)) parts.push(`Domain=${domain.replace(/^\./, "")}`);
  else if (domain) report(`dropped the malformed domain ${JSON.stringify(domain)}`);
  if (expires && expires.getUTCFullYear() > 1600) parts.push(`Expires=${expires.toUTCString()}`);
  if (maxAge) parts.push(`Max-Age=${Math.max(0, Math.trunc(maxAge))}`);
  if (cookie.httpOnly) parts.push("HttpOnly");
  if (cookie.secure) parts.push("Secure");
  if (sameSite) {
    const mode = ["Lax", "Strict", "None"].find((m) => m.toLowerCase() === sameSite.toLowerCase());
    if (mode) parts.push(`SameSite=${mode}`);
    else report(`dropped sameSite ${JSON.stringify(sameSite)}; use lax, strict or none`);
  }
  if (cookie.partitioned) parts.push("Partitioned");
  w.header().add("Set-Cookie", parts.join("; "));
}

function isDomain(domain: string): boolean {
  if (isIPv4(domain)) return true;
  const labels = domain.replace(/^\.|\.$/g, "").split(".");
  return domain.length < 256 && /[a-z]/i.test(domain) && labels.every((l) => DOMAIN_LABEL.test(l));
}
