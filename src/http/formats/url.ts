import { escaper, fromBytes, hasBadEscape, toBytes, unescapeBytes } from "./bytes";
import type { Form } from "./form";
import { parseQuery } from "./urlencoded";

const NEEDS_ESCAPE = /[^\w!$&'()*+,;=:@[\]%/.~-]/;

/** The path and query of a request. */
export class RequestURL {
  /** The query as sent, without its `?`. */
  readonly rawQuery: string;
  /** @internal The path as sent, as a byte string. */
  readonly rawPath: string;
  /** @internal The query with its `?`, or "" if there is no `?`. */
  readonly search: string;
  /** @internal The scheme and host, if the request gave a whole URL. */
  readonly origin: string;
  #path: string | undefined;
  #escapedPath: string | undefined;
  #fields: Form | undefined;

  /** @internal */
  constructor(origin: string, rawPath: string, search: string) {
    this.origin = origin;
    this.rawPath = rawPath;
    this.search = search;
    this.rawQuery = search.slice(1);
  }

  /** The decoded path, in which `%2F` and `/` look the same. */
  get path(): string {
    return (this.#path ??= fromBytes(unescapeBytes(this.rawPath)));
  }

  /** As in Go: the client's spelling if all of it is legal, and else the path escaped afresh. */
  escapedPath(): string {
    const { rawPath } = this;
    return (this.#escapedPath ??= NEEDS_ESCAPE.test(rawPath)
      ? escapePath(unescapeBytes(rawPath))
      : rawPath);
  }

  /** A new copy of the decoded query. */
  query(): URLSearchParams {
    return new URLSearchParams(this.fields.params);
  }

  /** @internal */
  get fields(): Form {
    return (this.#fields ??= parseQuery(this.rawQuery));
  }

  /** @internal The same URL with another decoded path. An unchanged one keeps its spelling. */
  withPath(path: string): RequestURL {
    if (typeof path !== "string") {
      throw new TypeError(`a path must be a string; got ${typeof path}`);
    }
    if (path === this.path) return this;
    return new RequestURL(this.origin, escapePath(toBytes(path)), this.search);
  }

  toString(): string {
    const path = this.escapedPath();
    return this.origin + (this.origin && /^[^/]/.test(path) ? "/" : "") + path + this.search;
  }
}

export interface Target {
  url: RequestURL;
  /** Given only by a whole URL, and then it overrides the Host header. */
  host: string;
}

const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/(?:[^/?]*@)?([^/?]*)/i;
const HOST_AND_PORT = /^(\[[\da-f:.]+\]|[\w!$&'()*+,;=.~-]*)(:\d*)?$/i;

/** Parses the middle of a request line: a path, a whole URL or `*`. Throws a URIError. */
export function parseTarget(target: string): Target {
  let host = "";
  let origin = "";
  if (!target.startsWith("/") && target !== "*") {
    const found = ORIGIN.exec(target);
    if (!found) throw new URIError(`${JSON.stringify(target)} is neither a path nor a whole URL`);
    origin = found[0].replace(/^[^:]*/, (scheme) => scheme.toLowerCase());
    host = found[1] ?? "";
    if (!HOST_AND_PORT.test(host)) throw new URIError(`malformed host ${JSON.stringify(host)}`);
  }
  const mark = target.indexOf("?");
  const path = target.slice(origin.length, mark < 0 ? undefined : mark);
  if (hasBadEscape(path)) {
    throw new URIError("malformed escape in the path: % must be followed by two hex digits");
  }
  return { url: new RequestURL(origin, toBytes(path), mark < 0 ? "" : target.slice(mark)), host };
}

export const escapePath = escaper(/[^\w$&+,/:;=@.~-]/);

const escapeHighBytes = escaper(/[\x80-\xff]/, "0123456789abcdef");

/** A URL as a Location header can carry it. */
export function escapeNonAscii(url: string): string {
  return escapeHighBytes(toBytes(url));
}

/** Roots the path and resolves `.`, `..` and repeated slashes. A trailing slash stays. */
export function cleanPath(path: string): string {
  if (path.startsWith("/") && !/\/[./]/.test(path)) return path;
  const kept: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === "..") kept.pop();
    else if (segment !== "" && segment !== ".") kept.push(segment);
  }
  if (path.endsWith("/")) kept.push("");
  return "/" + kept.join("/");
}
