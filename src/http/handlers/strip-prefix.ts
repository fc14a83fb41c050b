import { type Handler, HandlerFunc } from "../core/handler";
import { assertHandler } from "../core/internal/mistakes";
import { toBytes, unescapeBytes } from "../formats/bytes";
import { escapePath, RequestURL } from "../formats/url";
import { notFound } from "./replies";

/** Serves `handler` with `prefix` taken off the path. A path without that prefix gets a 404. */
export function stripPrefix(prefix: string, handler: Handler): Handler {
  assertHandler(handler, `stripPrefix(${JSON.stringify(prefix)})`);
  const bytes = toBytes(prefix);
  const escapedPrefix = escapePath(bytes);
  const depth = prefix.split("/").filter(Boolean).length;
  return HandlerFunc((w, r) => {
    const { origin, rawPath, search } = r.url;
    const path = unescapeBytes(rawPath);
    // As in Go, a path with a spelling of the client's own must hold the prefix letter for letter.
    if (!path.startsWith(bytes) || !(rawPath.startsWith(bytes) || rawPath === escapePath(path))) {
      return notFound(w, r);
    }
    const rest = path.slice(bytes.length);
    const rawRest = rawPath.slice(bytes.length);
    const escapedRest = unescapeBytes(rawRest) === rest ? rawRest : escapePath(rest);
    const url = new RequestURL(origin, escapedRest, search);
    // The prefix goes into `req.baseUrl`, so it leaves `req.route.path`, as under a mount.
    const { matched: outer, prefix: taken } = r.state;
    const below = outer.path.split("/").slice(depth + 1);
    const matched = { ...outer, path: outer.path && `/${below.join("/")}` };
    return handler.serveHTTP(w, r.with({ url, matched, prefix: taken + escapedPrefix }));
  });
}
