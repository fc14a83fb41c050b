// Not drawn, because they are departures: ";" or a bad escape in a query or form, other charsets,
// byte-order marks, malformed forms, and a second read of the body.
import fc from "fast-check";
import type { Case, CaseRequest, Step } from "../case";
import { joined, mostly, oneOf, textOf } from "./parts";

const pairs = joined(
  textOf("a", "a", "b", "=", "=", "+", "%20", "%26", "%3D", "%C3%A9", "?", "[]", "__proto__"),
  "&",
  4,
);
const line = fc
  .tuple(oneOf("POST", "POST", "PUT", "PATCH", "GET", "DELETE"), pairs)
  .map(([method, query]) => `${method} /?${query}`);

function caseOf(
  name: string,
  steps: Step[],
  request: fc.Arbitrary<CaseRequest>,
): fc.Arbitrary<Case> {
  return fc.record({
    name: fc.constant(name),
    patterns: fc.constant(["/"]),
    steps: oneOf(...steps).map((step) => [step]),
    requests: fc.array(request, { minLength: 6, maxLength: 6 }),
  });
}

const headerLine = fc.oneof(
  fc
    .tuple(
      oneOf("X-Test", "x-test", "X_under", "ETAG", "__proto__", "Content-Type", "User-Agent"),
      textOf("a", " ", "\t", ",", "é", "à"),
    )
    .map((parts) => parts.join(":")),
  oneOf(
    "Pragma: no-cache",
    "Cache-Control: max-age=0",
    "Host: twice",
    "Connection: x, Upgrade",
    "Trailer: X-T",
  ),
);

export const fieldsCase = caseOf(
  "fields",
  [["request"], ["headers"], ["query"]],
  fc.record({
    line,
    headers: fc.array(headerLine, { maxLength: 4 }),
    proto: oneOf("HTTP/1.1", "HTTP/1.0"),
    body: oneOf(undefined, "", "é"),
  }),
);

export const urlCase = caseOf(
  "whole URL",
  [["wholeURL"]],
  fc
    .tuple(
      oneOf("", "", "http://h", "HTTP://H:81", "http://u:p@h"),
      oneOf("/", "/a%2f|", "/a"),
      oneOf("", "?", "?a", "??"),
    )
    .map((parts) => ({ line: `GET ${parts.join("")}` })),
);

const cookieLine = joined(
  textOf("a", "a", "b", "=", "=", "=", " ", '"', "%20", ",", "\\", "é", "\t", "(", "\u00a0"),
  ";",
  4,
).map((text) => `Cookie: ${text}`);
export const cookieCase = caseOf(
  "cookies",
  [["cookies"], ["cookie", "a"], ["echoCookies"]],
  fc.record({ line, headers: fc.array(cookieLine, { maxLength: 2 }) }),
);

const authorization = fc
  .tuple(
    mostly(oneOf("Basic ", "basic ", "BASIC "), oneOf("Basic", "Basic  ", "Bearer ")),
    textOf("a", ":", ":", "é", " ", "?>", "~").map((text) => Buffer.from(text).toString("base64")),
    mostly(
      fc.constant((text: string) => text),
      oneOf<(text: string) => string>(
        (text) => text.replace(/=/g, ""),
        (text) => text + "=",
        (text) => text.replace("+", "-"),
        (text) => text + "A===",
      ),
    ),
  )
  .map(([scheme, encoded, spoil]) => [`Authorization: ${scheme}${spoil(encoded)}`]);
export const authCase = caseOf(
  "basicAuth",
  [["basicAuth"]],
  fc.record({ line, headers: authorization }),
);

const FORM_STEPS: Step[] = [["form"], ["formValue", "a"], ["formFile", "a"]];
const formType = mostly(
  oneOf(
    "application/x-www-form-urlencoded",
    "Application/X-WWW-Form-Urlencoded",
    'application/x-www-form-urlencoded ; charset="UTF-8"',
  ),
  oneOf("text/plain", "application/json"),
);
export const formCase = caseOf(
  "urlencoded",
  FORM_STEPS,
  fc.record({
    line,
    headers: formType.map((type) => [`Content-Type: ${type}`]),
    body: fc.tuple(pairs, oneOf("", "&é=日 本", "\n")).map((parts) => parts.join("")),
  }),
);

const part = fc.record({
  name: oneOf('"a"', '"a"', "a", '"b"', '"é"', '"a\\"b"', '"a;b"', '"__proto__"', '"a%22"'),
  file: mostly(
    oneOf("", "", '; filename="x.txt"'),
    oneOf(
      '; filename=""',
      '; FILENAME="日本 é.txt"',
      '; filename="../a/b"',
      '; filename="C:\\a\\b.txt"',
      "; filename*=UTF-8''%C3%A9.txt; filename=e.txt",
      '; filename="a/"',
    ),
    2,
  ),
  more: oneOf(
    "",
    "Content-Type: text/plain",
    "content-type: application/octet-stream",
    "Content-Transfer-Encoding: quoted-printable",
  ),
  content: textOf("a", "é", "\r\n", "--", "--Bx", "-", " x", "=41", "%41"),
});
const multipart = fc
  .record({
    line,
    parts: fc.array(part, { maxLength: 4 }),
    eol: mostly(fc.constant("\r\n"), fc.constant("\n")),
    preamble: mostly(fc.constant(""), fc.constant("ignored")),
    padding: mostly(fc.constant(""), fc.constant(" \t")),
    ending: oneOf(0, 1, 2),
    type: oneOf(
      "multipart/form-data; boundary=B",
      'Multipart/Form-Data; charset=utf-8; BOUNDARY="B"',
    ),
  })
  .map(({ line, parts, eol, preamble, padding, ending, type }): CaseRequest => {
    const lines = parts.flatMap(({ name, file, more, content }) => [
      `--B${padding}`,
      `Content-Disposition: form-data; name=${name}${file}`,
      ...(more ? [more] : []),
      "",
      more.includes("quoted") ? content.replaceAll("\r\n", "") : content,
    ]);
    const body = [
      ...(preamble ? [preamble] : []),
      ...lines,
      "--B--",
      ...["", "epilogue"].slice(0, ending),
    ];
    return { line, headers: [`Content-Type: ${type}`], body: body.join(eol) };
  });
export const multipartCase = caseOf("multipart", FORM_STEPS, multipart);

const chunked = fc
  .tuple(
    fc.array(oneOf("a", "héllo", "x".repeat(20)), { maxLength: 3 }),
    oneOf("", "X-T: 1\r\n", "x-t: 1\r\nX-T: 2\r\nX-U: é\r\n"),
    oneOf<string[]>([], ["Trailer: X-T"]),
  )
  .map(([chunks, trailers, announced]): CaseRequest => ({
    line: "POST /",
    headers: ["Transfer-Encoding: chunked", ...announced],
    body:
      chunks.map((chunk) => `${Buffer.byteLength(chunk).toString(16)}\r\n${chunk}\r\n`).join("") +
      `0\r\n${trailers}\r\n`,
  }));
export const chunkedCase = caseOf("chunked", [["trailers"], ["request"], ["headers"]], chunked);

const sized = fc.oneof(
  chunked,
  fc.nat(30).map((size): CaseRequest => ({ line: "POST /", body: "x".repeat(size) })),
);
export const maxBytesCase = fc
  .tuple(caseOf("maxBytesHandler", [["echoBody"]], sized), fc.nat(30))
  .map(([drawn, maxBytes]): Case => ({ ...drawn, maxBytes }));
