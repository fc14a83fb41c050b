// Not drawn, because they are departures: "//" in a pattern, a segment that is just %2F, escapes
// that are not UTF-8, unknown methods, and raw non-ASCII bytes in a target.
import fc from "fast-check";
import type { Case } from "../case";
import { joined, mostly, oneOf } from "./parts";

const COMMON = oneOf("a", "b", "c");
const ODD = oneOf(
  ...["%61", "A", "a%2Fb", "a%2fb", "a%20b", "a+b", "%25", "%2525", "caf%C3%A9", "%e6%97%a5"],
  ...["__proto__", "constructor", ".", "..", "%2E", "%2e%2E", ".a", "a.", "...", "a:b", "a|b"],
  ...["a%7Cb", "*", "$", "~", "(1)", "[a]", "a;b", "a=b&c", "@", "a\\b", "'", '"', "<a>", "}", "^"],
  ...["%7Bx%7D", "%3F", "%23", "a#b", "%00", "%0A", "a%2Fb|", "%", "%zz", "%4", "%F0%9F%90%B9"],
);
const MALFORMED = oneOf(
  ...["{", "{}", "{x", "x}", "a{x}", "{x}a", "{1}", "{x-y}", "{x y}", "{...}", "{$}", "{$...}"],
  ...["{x...}", "{x..}", "{{x}}", "{x}{y}", "{é}", "{日1}", "{_}", "{٣}", "{x٣}", "{__proto__}"],
  ...["café", "a b", "日", "?"],
);

const patternPath = fc
  .tuple(
    fc.array(mostly(fc.oneof(COMMON, fc.constant("{}")), fc.oneof(ODD, MALFORMED), 6), {
      maxLength: 3,
    }),
    oneOf("", "", "", "/", "/", "/{$}", "/{rest...}"),
  )
  .map(([parts, end]) => parts.map((p, i) => "/" + (p === "{}" ? `{w${i}}` : p)).join("") + end);

export const pattern = fc
  .tuple(
    mostly(
      oneOf("", "", "", "GET ", "GET ", "POST ", "HEAD "),
      oneOf("DELETE ", "get ", "GET\t", "GET  ", " ", "G(T ", "CONNECT ", "GET", "* ", "PUT \t"),
    ),
    mostly(
      fc.constant(""),
      oneOf("a.example", "a.example", "A.example", "::1", "__proto__", "a:1", "{h}"),
    ),
    patternPath,
  )
  .map((parts) => parts.join(""));

const path = joined(
  mostly(COMMON, fc.oneof(ODD, oneOf("", "", ".", "..", "{x}")), 4),
  "/",
  4,
).chain((middle) => oneOf(`/${middle}`, `/${middle}`, `/${middle}/`));
const query = mostly(fc.constant(""), oneOf("?", "?x=1", "?a=%zz&b=<", "??", "?a=/../b", "?a#b"));

export const target = fc
  .tuple(
    mostly(
      fc.constant(""),
      oneOf(
        "http://a.example",
        "https://a.example:8",
        "http://u:p@b",
        "http://[::1]:1",
        "http://a:x",
      ),
      12,
    ),
    path,
    query,
  )
  .map((parts) => parts.join(""));

export const method = mostly(
  oneOf("GET", "GET", "POST", "HEAD"),
  oneOf("PUT", "DELETE", "OPTIONS"),
);

const request = fc.record({
  line: fc
    .tuple(method, mostly(target, oneOf("*", "*a", "http://a.example", "http://a.example?x"), 40))
    .map((parts) => parts.join(" ")),
  host: mostly(
    oneOf("app.example", "a.example"),
    oneOf(
      "a.example:80",
      "a.example:",
      "A.example",
      "[::1]:8",
      "[::1]",
      "::1",
      "a:1",
      "a:1:2",
      "",
      "__proto__",
      "a b",
      "a/b",
    ),
  ),
});

export const routingCase: fc.Arbitrary<Case> = fc.record({
  name: fc.constant("routing"),
  patterns: fc.array(pattern, { minLength: 1, maxLength: 10, size: "max" }),
  steps: mostly(
    fc.constant<Case["steps"]>([["match"], ["url"]]),
    fc.constant<Case["steps"]>([["lookUp"]]),
  ),
  requests: fc.array(request, { minLength: 12, maxLength: 12 }),
});

/** No mux redirects here, since those are a departure: every path is clean and "/" takes it. */
export const stripPrefixCase: fc.Arbitrary<Case> = fc
  .record({
    name: fc.constant("stripPrefix"),
    patterns: fc.constant<string[]>(["/"]),
    steps: fc.constant<Case["steps"]>([["match"], ["url"]]),
    stripPrefix: oneOf("", "/a", "/a", "/a/b", "/a b", "/café", "/a|b", "/(1)", "/%"),
    requests: fc.array(
      fc
        .tuple(
          oneOf(
            "/a",
            "/a",
            "/%61",
            "/a/b",
            "/a%20b",
            "/caf%C3%A9",
            "/caf%c3%a9",
            "/a|b",
            "/(1)",
            "/%25",
            "/b",
          ),
          oneOf("/x", "/x/", "/x%2Fy", "/%78", "/x%20y", "/x|y", "/(x)", "/x?q=1"),
        )
        .map((parts) => ({ line: `GET ${parts.join("")}` })),
      { minLength: 6, maxLength: 6 },
    ),
  })
  .map((drawn) => ({
    ...drawn,
    requests: drawn.requests.filter(({ line }) => {
      const path = decodeURIComponent(line.slice(4));
      return !path.startsWith(drawn.stripPrefix) || path.startsWith(drawn.stripPrefix + "/");
    }),
  }));
