import { logToStderr } from "../core/internal/log";
import type { ResponseWriter } from "../core/writer";
import { type Cookie, formatCookie } from "../formats/cookie";

/** Adds a Set-Cookie header. What a cookie cannot carry is dropped and logged, not encoded. */
export function setCookie(w: ResponseWriter, cookie: Cookie): void {
  const line = formatCookie(cookie, (fault) => {
    logToStderr(`setCookie ${JSON.stringify(cookie.name)}: ${fault}`);
  });
  if (line !== "") w.header().add("Set-Cookie", line);
}
