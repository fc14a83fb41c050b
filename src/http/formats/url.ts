import { escapeByte, fromBytes, hasBadEscape, toBytes, unescapeBytes } from "./bytes";
import { parsePairs } from "./form";

const NEEDS_ESCAPE = /[^\w!$&'()*+,;=:@[\]%/.~-]/;

/** The path and query of a request. */
export class RequestURL {
  /** The query as sent, without its `?`. */
  readonly rawQuery: string;
  /** @internal The path as sent. */
  readonly rawPath: string;

  /** @internal */
  constructor(rawPath: string, rawQuery: string) {
    this.rawPath = rawPath;
    this.rawQuery = rawQuery;
  }

  /** The decoded path, in which `%2F` and `/` look the same. */
  get path(): string {
    return fromBytes(unescapeBytes(this.rawPath));
  }

  /** As in Go: the client's spelling if all of it is legal, and else the path escaped afresh. */
  escapedPath(): string {
    return NEEDS_ESCAPE.test(this.rawPath) ? escapePath(unescapeBytes(this.rawPath)) : this.rawPath;
  }

  /** A new copy of the decoded query. */
  query(): URLSearchParams {
    return parsePairs(toBytes(this.rawQuery));
  }

  /** @internal The query with its `?`, or "". */
  get search(): string {
    return this.rawQuery && "?" + this.rawQuery;
  }

  toString(): string {
    return this.escapedPath() + this.search;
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
  let rest = target;
  if (!target.startsWith("/") && target !== "*") {
    const origin = ORIGIN.exec(target);
    if (!origin) throw new URIError(`${JSON.stringify(target)} is neither a path nor a whole URL`);
    host = origin[1] ?? "";
    rest = target.slice(origin[0].length);
    if (!HOST_AND_PORT.test(host)) throw new URIError(`malformed host ${JSON.stringify(host)}`);
  }
  const mark = rest.indexOf("?");
  const path = mark < 0 ? rest : rest.slice(0, mark);
  if (hasBadEscape(path)) {
    throw new URIError("malformed escape in the path: % must be followed by two hex digits");
  }
  return { url: new RequestURL(toBytes(path), mark < 0 ? "" : rest.slice(mark + 1)), host };
}

export function escapePath(bytes: string): string {
  return bytes.replace(/[^\w$&+,/:;=@.~-]/g, escapeByte);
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
