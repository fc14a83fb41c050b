// Not drawn, because Node cannot send them: control characters in a header other than line breaks,
// a malformed or repeated Content-Length, a Trailer header without chunks, and 1xx on HTTP/1.0.
import fc from "fast-check";
import type { Case, CaseRequest, Step } from "../case";
import { joined, mostly, oneOf, textOf } from "./parts";

function step(name: string, ...args: fc.Arbitrary<unknown>[]): fc.Arbitrary<Step> {
  return fc.tuple(...args).map((drawn) => [name, ...drawn]);
}

const hex = (text: string) => Buffer.from(text, "latin1").toString("hex");

const SIGNATURES = [
  ...[
    "<!DOCTYPE HTML",
    "<html",
    "<HeAd",
    "<script",
    "<iframe",
    "<h1",
    "<h2",
    "<div",
    "<font",
    "<a",
  ],
  ...["<table", "<style", "<title", "<b", "<body", "<br", "<p", "<!--", "<?xml", "<?XML", "<svg"],
  ...["%PDF-", "%!PS-Adobe-", "\xfe\xff", "\xff\xfe", "\xef\xbb\xbf", "\0\0\x01\0", "\0\0\x02\0"],
  ...["BM", "GIF87a", "GIF89a", "RIFF\n\0\0\0WEBPVP", "\x89PNG\r\n\x1a\n", "\xff\xd8\xff", ".snd"],
  ...["FORM1234AIFF", "ID3", "OggS\0", "MThd\0\0\0\x06", "RIFF1234AVI ", "RIFF1234WAVE", "OTTO"],
  ...["\0\0\0\x0cftypmp42", "\0\0\0\x14ftypisom\0\0\0\0mp41", "\0\0\0\x10ftypisommp41", "ttcf"],
  ...["\0\0\0\x08ftypmp42", "\0\0\0\x0dftypmp42", "\0\0\0\x10ftypavif\0\0\0\0", "\x1a\x45\xdf\xa3"],
  ...["\0".repeat(34) + "LP", "x".repeat(34) + "LP", "\0\x01\0\0", "wOFF", "wOF2", "\x1f\x8b\x08"],
  ...["PK\x03\x04", "Rar!\x1a\x07\0", "Rar!\x1a\x07\x01\0", "\0asm", "x".repeat(510), "fLaC"],
];
const sniffable = fc
  .tuple(
    mostly(fc.constant(""), oneOf(" ", "\t\n", "\f\r", "\v", "x")),
    oneOf(...SIGNATURES),
    mostly(fc.constant(0), fc.constant(1), 8),
    fc.oneof(
      oneOf(" ", ">", "\n", "/", "ab").map(hex),
      fc.uint8Array({ maxLength: 4 }).map((b) => Buffer.from(b).toString("hex")),
    ),
  )
  .map(
    ([lead, signature, cut, tail]) => hex(lead + signature.slice(0, signature.length - cut)) + tail,
  );

const status = mostly(
  oneOf(200, 201, 204, 304, 404, 500),
  fc.oneof(
    fc.integer({ min: 401, max: 431 }),
    fc.integer({ min: 200, max: 208 }),
    fc.integer({ min: 500, max: 512 }),
    oneOf(226, 299, 305, 306, 451, 999),
  ),
  2,
);
const headerName = oneOf(
  "X-A",
  "x-a",
  "X-B",
  "Set-Cookie",
  "Content-Disposition",
  "__proto__",
  "a b",
  "",
  "é",
);
const headerValue = textOf("a", " ", "\t", "\r\n", "\n", "é", "à", "日", ",", ";", '"');
const url = textOf(
  ...[
    "/",
    "/",
    "//",
    "a",
    "b/",
    "..",
    "../",
    "./",
    "?",
    "?x=/../",
    "#",
    "%2F",
    "%",
    "%zz",
    ":",
    "@",
  ],
  ...["http://h", "mailto:", "é", " ", "<", '"', "'", "&", "\\", "\r\n"],
);
const cookieAttributes = fc.record(
  {
    path: textOf("/", "a", ";", " ", "é", '"'),
    domain: joined(
      oneOf("a", "a", "example", "", "-a", "a-", "a_b", "1", "127.0.0", "é", "a:1", "A-1"),
      ".",
      3,
    ),
    expires: oneOf("2031-02-03T04:05:06Z", "1970-01-01T00:00:00Z", "1600-12-31T00:00:00Z"),
    maxAge: oneOf(-1, 0, 1, 3600),
    httpOnly: fc.boolean(),
    secure: fc.boolean(),
    partitioned: fc.boolean(),
    sameSite: oneOf("lax", "strict", "none"),
  },
  { requiredKeys: [] },
);

const anyStep = fc.oneof(
  step("write", oneOf("", "hi", "é", "<p>", " ", "日本")),
  step("write", oneOf("x", "é", " "), oneOf(500, 512, 1023, 1024, 1025, 2047, 2048, 2049, 5000)),
  step("writeHex", sniffable),
  step("writeHeader", status),
  step("flush"),
  step("set", headerName, headerValue),
  step("add", headerName, headerValue),
  step("del", oneOf("x-a", "Content-Type", "Content-Length")),
  step("set", oneOf("Content-Length"), oneOf("0", "2", "4", "1024", "2048", "2049", "5000")),
  fc.oneof(
    step("set", oneOf("Content-Type"), oneOf("text/html", "application/json", "")),
    step("set", oneOf("Content-Encoding"), oneOf("gzip", "")),
    step("set", oneOf("Transfer-Encoding"), oneOf("chunked", "identity", "gzip")),
    step("set", oneOf("Connection"), oneOf("close", "keep-alive")),
    step("set", oneOf("Trailer:X-T"), headerValue),
  ),
  fc.oneof(step("error", oneOf("", "no <way>", "é\n"), status), step("notFound")),
  step("redirect", url, oneOf(301, 302, 303, 307, 308, 304, 399)),
  step(
    "setCookie",
    oneOf("a", "a", "a b", "", "é", "__Host-a"),
    textOf("a", " ", ",", ";", '"', "\\", "é", "%2F", "=", "\n"),
    cookieAttributes,
  ),
);

const REQUESTS: CaseRequest[] = [
  { line: "GET /a/b%2Fc/d", keepAlive: true },
  { line: "HEAD /", keepAlive: true },
  { line: "POST /a%20b/", body: "unread", keepAlive: true },
  { line: "GET /a/b", proto: "HTTP/1.0" },
  { line: "GET /", headers: ["X-Closing: 1"] },
];

function caseOf(name: string, steps: fc.Arbitrary<Step[]>, requests: CaseRequest[]) {
  return steps.map((drawn): Case => ({ name, patterns: ["/"], steps: drawn, requests }));
}

const someSteps = fc.array(anyStep, { maxLength: 6, size: "max" });
const plainSteps = fc.array(
  fc.oneof(step("set", headerName, headerValue), step("write", oneOf("a")), step("flush")),
  { maxLength: 4 },
);

export const writerCase = caseOf("writer", someSteps, REQUESTS);

export const timeoutCase = writerCase.map((drawn): Case => ({
  ...drawn,
  name: "timeoutHandler",
  timeoutMs: 60_000,
}));

export const sniffCase = caseOf(
  "sniffing",
  fc.tuple(step("writeHex", sniffable)),
  REQUESTS.slice(0, 1),
);

export const redirectCase = caseOf(
  "redirect",
  fc.tuple(step("redirect", url, oneOf(302))),
  REQUESTS.slice(0, 2),
);

export const interimCase = caseOf(
  "1xx",
  fc
    .tuple(plainSteps, step("writeHeader", oneOf(100, 102, 103, 199)), someSteps)
    .map(([before, interim, after]) => [...before, interim, ...after]),
  REQUESTS.slice(0, 2),
);

export const trailerCase = caseOf(
  "trailers",
  fc
    .tuple(
      step("set", oneOf("Trailer"), oneOf("X-A", "x-a, X-B", "Set-Cookie", "Host")),
      plainSteps,
    )
    .map(([announce, after]) => [announce, ...after]),
  REQUESTS.slice(0, 1),
);
