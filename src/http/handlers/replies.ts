import { type Handler, HandlerFunc } from "../core/handler";
import { assertStatus } from "../core/internal/arguments";
import type { Request } from "../core/request";
import { statusText } from "../core/status";
import type { ResponseWriter } from "../core/writer";
import { hasBadEscape } from "../formats/bytes";
import { escapeHTML } from "../formats/escape";
import { cleanPath, escapeNonAscii } from "../formats/url";

/** Answers with `text` and a line break, as plain text. The handler should then return. */
export function error(w: ResponseWriter, text: string, status: number): void {
  const header = w.header();
  header.del("Content-Length");
  header.set("Content-Type", "text/plain; charset=utf-8");
  header.set("X-Content-Type-Options", "nosniff");
  w.writeHeader(status);
  w.write(text + "\n");
}

export const NOT_FOUND_TEXT = "404 page not found";

export const notFound: (w: ResponseWriter, r: Request) => void = (w) =>
  error(w, NOT_FOUND_TEXT, 404);

export function notFoundHandler(): Handler {
  return HandlerFunc(notFound);
}

/**
 * Redirects to `url`, which may be relative to the request's path.
 * A GET also gets a small HTML link, unless the handler has set a Content-Type.
 */
export function redirect(w: ResponseWriter, r: Request, url: string, status: number): void {
  const target = isLocalPath(url) ? resolve(r.url.escapedPath(), url) : url;
  const header = w.header();
  const addsLink = !header.has("Content-Type") && (r.method === "GET" || r.method === "HEAD");
  header.set("Location", escapeNonAscii(target));
  if (addsLink) header.set("Content-Type", "text/html; charset=utf-8");
  w.writeHeader(status);
  if (addsLink && r.method === "GET") {
    w.write(`<a href="${escapeHTML(target)}">${statusText(status)}</a>.\n\n`);
  }
}

export function redirectHandler(url: string, status: number): Handler {
  assertStatus(status);
  return HandlerFunc((w, r) => redirect(w, r, url, status));
}

/** Whether `url` is well formed and names neither a scheme nor a host. Others are sent as given. */
function isLocalPath(url: string): boolean {
  const [reference = "", ...fragment] = url.split("#");
  const [path = ""] = reference.split("?");
  if (/[^ -~\u0080-\uffff]/.test(reference)) return false;
  if (hasBadEscape(path) || hasBadEscape(fragment.join("#"))) return false;
  return !/^[^/]*:/.test(path) && !/^\/\/(?!([\w!$&'()*+,;=:@%.~-]*@)?(\/|$))/.test(path);
}

function resolve(base: string, url: string): string {
  const rooted = url.startsWith("/") ? url : base.slice(0, base.lastIndexOf("/") + 1) + url;
  return rooted.replace(/^[^?]*/, cleanPath);
}
