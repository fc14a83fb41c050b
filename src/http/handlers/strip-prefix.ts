import { toBytes, unescapeBytes } from "../formats/bytes";
import { assertHandler, type Handler, HandlerFunc } from "../core/handler";
import { escapePath, RequestURL } from "../formats/url";
import { notFound } from "./replies";

/** Serves `handler` with `prefix` taken off the path. A path without that prefix gets a 404. */
export function stripPrefix(prefix: string, handler: Handler): Handler {
  assertHandler(handler, `stripPrefix(${JSON.stringify(prefix)})`);
  const bytes = toBytes(prefix);
  const escapedPrefix = escapePath(bytes);
  return HandlerFunc((w, r) => {
    const { rawPath, rawQuery } = r.url;
    const path = unescapeBytes(rawPath);
    // As in Go, a path with a spelling of the client's own must hold the prefix letter for letter.
    if (!path.startsWith(bytes) || !(rawPath.startsWith(bytes) || rawPath === escapePath(path))) {
      notFound(w, r);
      return;
    }
    const rest = path.slice(bytes.length);
    const rawRest = rawPath.slice(bytes.length);
    const url = new RequestURL(
      unescapeBytes(rawRest) === rest ? rawRest : escapePath(rest),
      rawQuery,
    );
    return handler.serveHTTP(w, r.withURL(url, r.prefix + escapedPrefix));
  });
}
