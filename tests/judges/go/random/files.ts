// Not drawn, because they are departures: several ranges that all lie in the content, listings,
// dotfiles, links, other methods on fileServer, a redirect to a name that needs escaping, a
// file asked for with "/./", encoded content of 512 to 2048 bytes, and endings whose type is not
// the same everywhere.
import fc from "fast-check";
import type { Case, CaseRequest, Step } from "../case";
import { MODIFIED } from "../file-tree";
import { joined, mostly, oneOf } from "./parts";

const offset = mostly(
  oneOf("", "", "0", "1", "4", "9", "10", "11", "2999", "100000", "300000"),
  oneOf("+2", "-1", "-0", "007", " 3 ", "x", "1.5", "9223372036854775807", "9223372036854775808"),
);
const range = fc
  .tuple(
    mostly(oneOf("bytes="), oneOf("Bytes=", "items=", "bytes =", ""), 12),
    mostly(oneOf(""), oneOf(",", " ", "999999-,", "x,"), 6),
    offset,
    mostly(oneOf("-"), oneOf("", "--"), 12),
    offset,
    mostly(oneOf(""), oneOf(",", ", 999999-", ",-", ",".repeat(200)), 6),
  )
  .map((parts) => parts.join(""));

const tag = mostly(
  oneOf('"v1"', 'W/"v1"', '"v2"', "*"),
  oneOf("v1", '"v1', 'w/"v1"', '""', '"a b"', "W/", '"é"', ","),
);
const tags = fc.oneof(tag, joined(tag, ", ", 3), joined(tag, "", 2));
const date = mostly(
  oneOf(-1, 0, 0, 1).map((seconds) => new Date((MODIFIED + seconds) * 1000).toUTCString()),
  oneOf(
    ...[
      "Sunday, 09-Sep-01 01:46:40 GMT",
      "Sun Sep  9 01:46:40 2001",
      "sun, 09 SEP 2001 1:46:40 GMT",
    ],
    ...["Mon, 09 Sep 2001 01:46:40 GMT", "Sun, 9 Sep 2001 01:46:40 GMT", "2001-09-09T01:46:40Z"],
    ...[
      "Sun, 31 Sep 2001 01:46:40 GMT",
      "Sun, 09 Sep 2001 24:00:00 GMT",
      "Thu, 01 Jan 1970 00:00:00 GMT",
    ],
    ...["Sun, 09 Sep 2001 01:46:40 UTC", "Sunday, 09-Sep-69 01:46:40 GMT", "tomorrow", ""],
  ),
  2,
);

const conditions = fc
  .record({
    Range: fc.option(range, { freq: 3 }),
    "If-Range": mostly(fc.constant(null), fc.oneof(tags, date), 3),
    "If-Match": mostly(fc.constant(null), tags, 5),
    "If-None-Match": mostly(fc.constant(null), tags, 3),
    "If-Modified-Since": mostly(fc.constant(null), date, 3),
    "If-Unmodified-Since": mostly(fc.constant(null), date, 5),
  })
  .map((all) =>
    Object.entries(all).flatMap(([name, value]) => (value === null ? [] : [`${name}: ${value}`])),
  );

/** What middleware has set for the file. */
const presets = fc.subarray<Step>([
  ["set", "Cache-Control", "max-age=31536000, immutable"],
  ["set", "Content-Encoding", "gzip"],
  ["set", "Content-Type", "text/x-own"],
  ["set", "Content-Disposition", "attachment"],
  ["set", "Last-Modified", "Thu, 01 Jan 2015 00:00:00 GMT"],
]);

function caseOf(
  name: string,
  last: fc.Arbitrary<Step[]>,
  methods: string[],
  path: fc.Arbitrary<string>,
) {
  const request = fc
    .tuple(oneOf(...methods), path, conditions)
    .map(([method, target, headers]): CaseRequest => ({
      line: `${method} ${target}`,
      headers,
      keepAlive: true,
    }));
  return fc
    .tuple(presets, last, fc.array(request, { minLength: 6, maxLength: 6 }))
    .map(([before, after, requests]): Case => ({
      name,
      patterns: [],
      withoutMux: true,
      steps: [...before, ...after],
      requests,
    }));
}

const ownTag = oneOf<Step[]>([], [["set", "ETag", '"v1"']], [["set", "ETag", 'W/"v1"']]);
const content = fc.tuple(
  oneOf("a.txt", "a.HTML", "a.json", "a.js", "a.png", ".css", "html", "a.unknown", "a.txt/b", ""),
  oneOf(MODIFIED, MODIFIED, MODIFIED + 0.5, 0),
  oneOf("0123456789", "<p>é", "\0", ""),
  oneOf(1, 1, 3000, 30_000),
);

export const contentCase = caseOf(
  "serveContent",
  fc.tuple(ownTag, content).map(([before, args]): Step[] => [...before, ["serveContent", ...args]]),
  ["GET", "GET", "GET", "HEAD", "POST"],
  oneOf("/"),
);

const segment = mostly(
  oneOf("d", "d", "a.txt", "index.html", "big", "empty", "page"),
  oneOf("", ".", "..", "%2e%2e", "missing", "%C3%A9%20b.css", "d%2Fd", "%00", "A.TXT"),
  2,
);
const filePath = fc
  .tuple(
    mostly(oneOf("/"), oneOf("/.well-known/"), 8),
    joined(segment, "/", 2),
    oneOf("", "", "/", "?q=1", "?"),
  )
  .map((parts) => parts.join(""));

export const fileServerCase = caseOf(
  "fileServer",
  oneOf<Step[]>([["fileServer"]]),
  ["GET", "GET", "HEAD"],
  filePath.filter((path) => !/\.css\/|\/\.\/(\?|$)/.test(path)),
);

export const serveFileCase = caseOf(
  "serveFile",
  oneOf("/a.txt", "/big", "/d", "/d/", "/missing", "/a.txt/x", "/d/index.html").map(
    (name): Step[] => [["serveFile", name]],
  ),
  ["GET", "HEAD", "POST"],
  filePath.filter((path) => !/%00|%C3/.test(path)),
);
