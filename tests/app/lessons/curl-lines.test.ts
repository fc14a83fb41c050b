// What a page makes of a learner's own curl lines. In tests/system, real curl judges those it runs.
import { parseProgram } from "../../../src/app/lessons/program";

const read = (...lines: string[]) =>
  parseProgram(
    "todo",
    "main.ts",
    `\n// Try it:\n${lines.map((line) => `//   ${line}\n`).join("")}`,
  );

test.each([
  ["curl http://localhost:8080/todo?a=1", "curl"],
  ["curl http://localhost:3000/examples/todo/todo?a=1", "curl"],
  ['curl localhost:8080/todo?a=1 -d "a b" # a comment', 'curl -d "a b"'],
])("%s is shown without its URL, and goes to the example's own path", (line, command) => {
  expect(read(line)).toMatchObject({ requests: [{ command, path: "/todo?a=1" }], skipped: [] });
});

test("a backslash joins two lines", () => {
  expect(read("curl -i \\", "  -d a=1 \\", "  localhost/todo").requests).toMatchObject([
    { command: "curl -i -d a=1", path: "/todo", body: "a=1" },
  ]);
});

test.each([
  ["curl -L localhost/", "a page cannot run the option -L."],
  ["curl -sv localhost/", "a page cannot run the option -v."],
  ["curl --cookie a=1 localhost/", "a page cannot run the option --cookie."],
  ["curl -v localhost/", "can run are -i, -I, -N, -s, -X, -d, --data-raw, --json, -u, and -H."],
  ["curl --hedaer localhost/", "Unknown option '--hedaer'"],
  ["curl --data=a localhost/", "a space after --data"],
  ["curl localhost/ -d", "argument missing"],
  ["curl -i", "exactly one URL"],
  ["curl localhost/a localhost/b", "exactly one URL"],
  ["curl localhost/ | jq", "a shell acts on |"],
  ["curl localhost/ > out.txt", "a shell acts on >"],
  ["curl localhost/?a=1&b=2", "a shell acts on &"],
  ["curl localhost:$PORT/", "a shell acts on $"],
  ['curl -d "a=$HOME" localhost/', "a shell acts on $"],
  ["curl -d ~ localhost/", "a shell acts on ~"],
  ['curl -d {"a":1,"b":2} localhost/', "a shell acts on {"],
  ["curl -d 'a=1 localhost/", "a ' is never closed"],
  ["curl https://localhost/", "must begin with localhost"],
  ["curl app.example/todo", "must begin with localhost"],
  ["curl localhost.example/todo", "must begin with localhost"],
  ["curl a:b@localhost/", "must begin with localhost"],
  ["curl /todo", "must begin with localhost"],
  ["curl 'localhost/books/{id}'", 'write "{" as %7B'],
  ["curl 'localhost/?a[]=1'", 'write "[" as %5B'],
  ["curl 'localhost/a b'", 'write " " as %20'],
  ["curl localhost/é", 'write "é" as %C3%A9'],
  ["curl localhost/a/../b", "out of the path"],
  ["curl -d @body.json localhost/", "reads a file"],
  ["curl -d a --json 1 localhost/", "only one of"],
  ["curl -d '' -d a localhost/", "is empty"],
  ["curl -u gopher localhost/", "name:password"],
  ["curl -H Accept localhost/", "Name: value"],
  ["curl -H 'Content-Length: 9' -d a localhost/", "how curl sends the body"],
  ["curl -X post localhost/", "capital letters"],
  ["curl -X HEAD localhost/", "write -I"],
  ["curl -I -d a localhost/", "no body"],
])("%s is refused, with the reason", (line, reason) => {
  const { requests, skipped } = read(line);
  expect([requests, skipped]).toEqual([[], [expect.stringContaining(reason)]]);
  expect(skipped[0]).toContain(`cannot run "${line}"`);
});
