// The If-… headers of a request, against the content's entity tag and date. RFC 9110, section 13.
import type { Request } from "../core/request";
import { isStrongMatch, isWeakMatch, parseDate, tagsIn } from "../formats/dates-and-etags";

export interface Version {
  /** "" if there is none. */
  tag: string;
  /** In whole seconds, as a header gives it. 0 if it is unknown. */
  modified: number;
}

/** The status that answers `r` in place of the content, if its conditions call for one. */
export function failedCondition(r: Request, version: Version): 304 | 412 | undefined {
  const listed = (name: string, matches: typeof isWeakMatch): boolean | undefined => {
    const list = r.header.get(name);
    if (list === "") return undefined;
    for (const tag of tagsIn(list)) if (tag === "*" || matches(tag, version.tag)) return true;
    return false;
  };
  const isUnchangedSince = (name: string): boolean | undefined => {
    const since = r.header.has(name) ? parseDate(r.header.get(name)) : undefined;
    return since === undefined || version.modified === 0 ? undefined : version.modified <= since;
  };

  const isExpected = listed("If-Match", isStrongMatch) ?? isUnchangedSince("If-Unmodified-Since");
  if (isExpected === false) return 412;
  const isCached = listed("If-None-Match", isWeakMatch);
  if (!isRead(r)) return isCached ? 412 : undefined;
  return (isCached ?? isUnchangedSince("If-Modified-Since")) ? 304 : undefined;
}

/** The Range header, or "" if If-Range says that the client holds part of another version. */
export function wantedRange(r: Request, version: Version): string {
  const range = r.header.get("Range");
  const held = r.header.get("If-Range");
  if (held === "" || !isRead(r)) return range;
  const [tag] = /^[W"]/.test(held) ? tagsIn(held) : [];
  if (tag !== undefined) return isStrongMatch(tag, version.tag) ? range : "";
  return parseDate(held) === version.modified ? range : "";
}

export function isRead({ method }: Request): boolean {
  return method === "GET" || method === "HEAD";
}
