// Not the cookie package: to share cookies with a Go service, quoting and dropping must be Go's.
import { isIPv4 } from "node:net";
import { isToken, trimBlanks } from "./bytes";

export interface Cookie {
  name: string;
  value: string;
  /** Whether the value came in quotes, and so is sent in quotes again. */
  quoted?: boolean | undefined;
  path?: string | undefined;
  domain?: string | undefined;
  expires?: Date | undefined;
  /** In seconds. As in Go, 0 leaves it out, and a negative number deletes the cookie. */
  maxAge?: number | undefined;
  httpOnly?: boolean | undefined;
  secure?: boolean | undefined;
  sameSite?: "lax" | "strict" | "none" | "Lax" | "Strict" | "None" | undefined;
  partitioned?: boolean | undefined;
}

/** As in Go, a request with more than this counts as having none. */
const MAX_COOKIES = 3000;
const NOT_IN_VALUE = /[^ -~]|[";\\]/g;
const NOT_IN_PATH = /[^ -~]|;/g;
const DOMAIN_LABEL = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/i;

/** The well-formed cookies in a request's Cookie line, in order. Nothing is percent-decoded. */
export function parseCookies(line: string): Cookie[] {
  const pairs = line.split(";", MAX_COOKIES + 1);
  return pairs.length > MAX_COOKIES ? [] : pairs.flatMap(parseCookie);
}

function parseCookie(pair: string): [Cookie] | [] {
  const [, left = "", sent = ""] = /^([^=]*)=?(.*)$/s.exec(trimBlanks(pair)) ?? [];
  const name = trimBlanks(left);
  const value = sent.replace(/^"(.*)"$/, "$1");
  if (!isToken(name) || value.search(NOT_IN_VALUE) >= 0) return [];
  return [value === sent ? { name, value } : { name, value, quoted: true }];
}

/** The value of a Set-Cookie header, or "". What it cannot carry is dropped and reported. */
export function formatCookie(cookie: Cookie, report: (fault: string) => void): string {
  const { name, path, domain, expires, maxAge, sameSite } = cookie;
  const without = (illegal: RegExp, text: string, what: string): string => {
    const kept = text.replace(illegal, "");
    if (kept !== text) report(`dropped characters that a cookie's ${what} cannot hold`);
    return kept;
  };
  if (!isToken(name)) {
    report("dropped, because its name is not an HTTP token");
    return "";
  }

  const value = without(NOT_IN_VALUE, cookie.value, "value");
  const parts = [cookie.quoted || /[ ,]/.test(value) ? `${name}="${value}"` : `${name}=${value}`];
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
  return parts.join("; ");
}

function isDomain(domain: string): boolean {
  if (isIPv4(domain)) return true;
  const labels = domain.replace(/^\.|\.$/g, "").split(".");
  return domain.length < 256 && /[a-z]/i.test(domain) && labels.every((l) => DOMAIN_LABEL.test(l));
}
