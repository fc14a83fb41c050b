import { fromBytes, unescapeBytes } from "../formats/bytes";
import { cleanPath, type RequestURL } from "../formats/url";
import type { Route, RouteTree } from "./tree";

export type Match =
  /** `values` are those of the pattern's `names`. */
  | { outcome: "handler"; route: Route; values: string[] }
  /** `route` is the one that will answer at `location`, if any. */
  | { outcome: "redirect"; location: string; route: Route | undefined }
  | { outcome: "wrong method"; allow: string[] }
  | { outcome: "not found" };

export interface Question {
  readonly method: string;
  readonly host: string;
  readonly url: RequestURL;
  /** What was taken off the path on its way here. A redirect puts it back. */
  readonly prefix: string;
}

/** Decides what a mux does with a request. Both serving and `explain` ask here. */
export function match(tree: RouteTree, question: Question): Match {
  const { method, url, prefix } = question;
  const host = tree.hasHosts ? withoutPort(question.host) : "";
  const sent = url.escapedPath();
  const path = cleanPath(sent);
  const segments = splitPath(path);
  const route = tree.find(host, method, segments);

  const withSlash = isExact(route, segments) || path.endsWith("/") ? undefined : [...segments, ""];
  if (withSlash) {
    const subtree = tree.find(host, method, withSlash);
    if (isExact(subtree, withSlash)) return redirectTo(path + "/", question, subtree);
  }
  // If the prefix took the leading slash, a redirect that adds it would lead straight back here.
  const isClean = path === sent || (prefix.endsWith("/") && path === "/" + sent);
  if (!isClean) return redirectTo(path, question, route);
  if (route) return { outcome: "handler", route, values: valuesOf(route, segments) };

  const allow = new Set(tree.methodsFor(host, segments));
  if (withSlash) for (const other of tree.methodsFor(host, withSlash)) allow.add(other);
  if (allow.has("GET")) allow.add("HEAD");
  return allow.size
    ? { outcome: "wrong method", allow: [...allow].sort() }
    : { outcome: "not found" };
}

/** The unescaped segments of a clean path. Splitting comes first, so `%2F` is no separator. */
export function splitPath(path: string): string[] {
  const segments: string[] = [];
  // By hand, because String.split takes several times as long.
  for (let start = 1, end = 0; end >= 0; start = end + 1) {
    end = path.indexOf("/", start);
    segments.push(unescapeBytes(path.slice(start, end < 0 ? undefined : end)));
  }
  return segments;
}

export function withoutPort(host: string): string {
  const found = /^(?:\[([^[\]]*)\]|([^:[\]]*)):[^:[\]]*$/.exec(host);
  return found?.[1] ?? found?.[2] ?? host;
}

/** Whether the route spells out the whole path, rather than taking it in as part of a subtree. */
function isExact(route: Route | undefined, path: string[]): boolean {
  if (!route) return false;
  const { segments } = route.pattern;
  return segments.at(-1)?.kind !== "rest" || (segments.length === path.length && !path.at(-1));
}

function redirectTo(path: string, { url, prefix }: Question, route: Route | undefined): Match {
  const location = cleanPath(prefix + path) + (url.rawQuery && url.search);
  return { outcome: "redirect", location, route };
}

function valuesOf({ pattern }: Route, path: string[]): string[] {
  const values: string[] = [];
  pattern.segments.forEach((segment, i) => {
    if (segment.kind === "literal" || segment.name === "") return;
    values.push(fromBytes(segment.kind === "rest" ? path.slice(i).join("/") : (path[i] ?? "")));
  });
  return values;
}
