// A real shell and real curl judge how a lesson's page and the explainer read a curl line.
import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { HandlerFunc } from "../../src";
import { OPTIONS } from "../../src/app/curl/options";
import { readRequest } from "../../src/app/explainer/text/request";
import { answersOf } from "../../src/app/lessons/answers";
import { parseCurl } from "../../src/app/lessons/curl";
import { shellWord } from "../../src/app/shell-word";
import { read } from "../support/docs";
import { succeed } from "../support/process";
import { serve, temporaryFolder } from "../support/serve";

jest.setTimeout(180_000);

/** Answers with all that a handler can see of its request, but for the two headers that differ. */
const mirror = HandlerFunc(async (w, r) => {
  const fields = [...r.header].filter(([name]) => name !== "Host").sort();
  const seen = JSON.stringify([r.method, r.requestURI, fields, await r.text()]);
  const text = seen.replace(/"curl\/.*?"/, '"curl"');
  w.header().set("X-Seen", text); // for -I
  w.write(text);
});

/** A head's lines end in CRLF, and a page leaves out those that every answer has. */
const asOnPage = (printed: string) =>
  printed.replaceAll("\r\n", "\n").replace(/^(Date|Connection): .*\n/gm, "");

/** Whatever a line says, curl reads no settings of the user's, and reaches only this port. */
function runCurl(line: string, port: number, cwd = temporaryFolder()) {
  const own = `curl() { command curl -q --noproxy '*' --connect-to ::127.0.0.1:${port} "$@"; }`;
  return succeed("bash", ["-c", `${own}\n${line}`], { cwd });
}

async function newJudge() {
  const { port } = await serve(mirror, { helmet: false });
  const cwd = temporaryFolder();
  const run = async (line: string) => asOnPage(await runCurl(line, port, cwd));
  return async (line: string) => {
    const request = parseCurl(line);
    const [{ printed }] = await answersOf([request], mirror, "");
    const shownLine = `${request.command} ${shellWord(`http://localhost${request.path}`)}`;
    expect([await run(line), await run(shownLine)]).toEqual([printed, printed]);
  };
}

const LINES = String.raw`
  curl http://localhost:8080/books/7
  curl HTTP://LOCALHOST:8080
  curl 127.0.0.1:8080?q=a
  curl "localhost:8080/a//b%2F?q=a+b&r=../c#part"
  curl -d "name=ana" localhost:8080/form
  curl -d a=1 -d b=2 localhost:8080/form
  curl -d '' localhost:8080/form
  curl -H "Content-Type: application/json" -d "{\"a\": \"é\"}" localhost:8080/json
  curl localhost:8080/json --json '{"a": 1}' --include # a comment
  curl --data-raw @name --data-raw 'it'\''s' --silent localhost:8080/
  curl -H 'A: 1' -H 'a: 2: 3' -H B:é --header 'Accept:' localhost:8080/
  curl -H 'user-agent: mine' -H 'Host: app.example' localhost:8080/
  curl -u "gophér:a b" localhost:8080/me
  curl --user a:b -H 'Authorization: Bearer c' localhost:8080/me
  curl -siXPUT localhost:8080/
  curl -X POST localhost:8080/
  curl --request GET --data a\ b localhost:8080/
  curl -I localhost:8080/
  curl --head -N --no-buffer -s -i localhost:8080/`
  .trim()
  .split(/\n +/);

test.each(LINES)("%s", async (line) => (await newJudge())(line));

test("those lines use every option that the docs list", () => {
  const table = read("docs/development.md").split("### The curl lines")[1].split("\n## ")[0];
  const listed = table.match(/(?<=`)--?[\w-]+(?=`)/g)!;
  expect(listed.length).toBeGreaterThan(10);
  expect(LINES.join(" ").split(" ")).toEqual(expect.arrayContaining(listed));
});

test.each([
  ["", ["Host: localhost:3000"], ["Host: localhost:8080"]],
  ["-H Host:a", ["Host: a"], ["Host: a"]],
  ["-H Host:a -H Host:b", "400 Bad Request: more than one Host header\n", ["Host: a"]],
  [
    "-H Host:a -H Cookie:b=1 -H Cookie:c=2",
    ["Cookie: b=1; c=2", "Host: a"],
    ["Cookie: b=1", "Cookie: c=2", "Host: a"],
  ],
])("with %j, Host and Cookie are as the docs say", async (options, fromPage, fromCurl) => {
  const lists = HandlerFunc((w, r) => {
    const cookies = r.header.values("Cookie").map((value) => `Cookie: ${value}`);
    w.write([...cookies, `Host: ${r.host}`].join());
  });
  const { port } = await serve(lists);
  const line = `curl localhost:8080/ ${options}`;
  const [{ printed }] = await answersOf([parseCurl(line)], lists, "");
  expect([printed, await runCurl(line, port)]).toEqual([String(fromPage), String(fromCurl)]);
});

test("a random line is read as they read it, or refused", async () => {
  const judge = await newJudge();
  const text = fc.string({ unit: fc.constantFrom(..."aab1=é &:#@$!*?\\'\"{,-"), maxLength: 5 });
  const piece = fc.oneof(
    text,
    text.map((inside) => `'${inside}'`),
    text.map((inside) => `"${inside}"`),
  );
  const word = fc.array(piece, { minLength: 1, maxLength: 2 }).map((pieces) => pieces.join(""));
  const start = fc.constantFrom("-d ", "-d", "--data-raw ", "--json ", "-u a:", "-H X-A:");
  const option = fc.oneof(
    fc.constantFrom("-i", "-s", "-X PUT", "-H Accept:", "-H 'content-type: a/b'"),
    fc.tuple(start, word).map((parts) => parts.join("")),
  );
  const url = fc.oneof(fc.constant(""), word).map((path) => `localhost:8080/${path}`);
  const line = fc
    .tuple(fc.array(option, { maxLength: 2 }), url, fc.array(option, { maxLength: 2 }))
    .map((parts) => ["curl", ...parts.flat()].join(" "));

  const accepted = line.filter((written) => {
    try {
      return Boolean(parseCurl(written));
    } catch {
      return false;
    }
  });
  await fc.assert(fc.asyncProperty(accepted, judge), { numRuns: 500, seed: 2026 });
});

test("each option has an argument, and a short form, as curl's help says", async () => {
  const help = await succeed("curl", ["--help", "all"]);
  const listed = [...help.matchAll(/^ +(?:-(.), )?--(\S+) +([<[])?/gm)];
  // Another version of curl has some more, or some fewer. Whether -h needs its argument varies.
  const known = listed.filter(([, , name]) => name in OPTIONS && name !== "help");
  expect(known.length).toBeGreaterThan(200);
  for (const [, short, name, argument] of known) {
    const { type, short: own = short } = OPTIONS[name];
    expect([name, type, own]).toEqual([name, argument ? "string" : "boolean", short ?? own]);
  }
});

test("the explainer has the method, the host and the path that curl sends", async () => {
  let seen: unknown;
  const { port } = await serve((w, r) => {
    seen = [r.method, r.host, r.requestURI.split("?")[0]];
    w.header().set("Content-Length", "0");
    return r.bytes().then(() => undefined);
  });
  const cwd = temporaryFolder();
  writeFileSync(`${cwd}/book.json`, "a=1");
  const option = fc.constantFrom(
    ...["-v", "-L", "-k", "-sS", "--compressed", "-o out.json", "-w '%{http_code}'", "-b a=1"],
    ...["-F a=@book.json", "--form-string a=b", "--data-binary @book.json", "-d @book.json"],
    ...["--data-urlencode 'q=a b'", "--json 1", "-G", "-I", "-T book.json", "-X PUT", "-XDELETE"],
    ...["--path-as-is", "-g", "--request-target /other", "--url-query a=1", "-H Host:b.example"],
    ...['-H "Authorization: Bearer $HOME"', "-u a:b", "-m 20", "2> errors"],
  );
  const url = fc
    .tuple(
      fc.constantFrom("", "--url "),
      fc.constantFrom("localhost:8080", "http://a:b@a.example"),
      fc.constantFrom("", "/", "/a/", "/a//b", "/a/../b/.", "/../a/..", "/a%2Fb?c=../d#e"),
    )
    .map(([lead, origin, path]) => `${lead}'${origin}${path}'`);
  const line = fc
    .tuple(fc.uniqueArray(option, { maxLength: 4 }), url, fc.constantFrom("", "| cat", "> out"))
    .map((parts) => ["curl", ...parts.flat()].join(" "))
    // Some versions of curl forget --path-as-is when they add to the URL.
    .filter((written) => !written.includes("--path-as-is") || !/-G|-T|--url-query/.test(written));

  const check = fc.asyncProperty(line, async (written) => {
    seen = "refused";
    await runCurl(written, port, cwd).catch(() => {});
    let read: unknown = "refused";
    try {
      const { method, url } = readRequest(written);
      read = [method, .../^http:\/\/([^/]*)([^?]*)/.exec(url)!.slice(1)];
    } catch {
      // Then curl must have refused it too.
    }
    expect(read).toEqual(seen);
  });
  await fc.assert(check, { numRuns: 400, seed: 2026 });
});
