// Makes the edit that each lesson ends with, and sees that it does what the lesson says.
import request from "supertest";
import ts from "typescript";
import * as http from "../../src";
import { parseProgram } from "../../src/app/lessons/lesson";
import { read } from "../support/docs";
import { ROOT } from "../support/process";
import { captureConsole } from "../support/serve";

type Client = ReturnType<typeof request>;

/** The lesson's program with `from` replaced, or with `to` as one more route if `from` is "". */
function edited(name: string, from: string | RegExp, to: string): Client {
  const { code, nowTry } = parseProgram(name, read(`src/examples/${name}/main.ts`));
  if (from === "") expect(nowTry).toContain(`add ${to}.`);
  const changed = from === "" ? code + to : code.replace(from, to);
  expect(nowTry).toMatch(/\.$/);
  expect(changed).not.toBe(code);
  const compiled = ts.transpile(changed, { module: ts.ModuleKind.CommonJS, target: 99 });
  const exports: any = {};
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const run = new Function("require", "exports", "module", "__dirname", compiled);
  const load = (id) => (id === "express-servemux" ? http : jest.requireActual(id));
  run(load, exports, {}, `${ROOT}/src/examples/${name}`);
  return request(new http.Server({ handler: exports.default }).app);
}

let printed: string[];
beforeEach(() => {
  printed = captureConsole("log");
  captureConsole("error");
});

test.each<[string, string | RegExp, string, (client: Client) => Promise<unknown>]>([
  [
    "gophers",
    '"/"',
    '"/hello"',
    (c) =>
      c
        .get("/hello")
        .expect(200)
        .then(() => c.get("/").expect(404)),
  ],
  [
    "custom-handler",
    /(serveHTTP.*\n.*)"custom handler!"/,
    "calls = 0;\n$1String(++this.calls)",
    (c) =>
      c
        .get("/")
        .expect("1")
        .then(() => c.get("/").expect("2")),
  ],
  ["welcome", "w.write", "w.writeHeader(201); w.write", (c) => c.get("/home").expect(201)],
  [
    "pages",
    "text/html",
    "text/plain",
    (c) => c.get("/handlepage").expect("Content-Type", "text/plain"),
  ],
  [
    "home",
    '"/"',
    '"/{$$}"',
    (c) =>
      c
        .get("/")
        .expect(200)
        .then(() => c.get("/blog").expect(404)),
  ],
  [
    "hello-world",
    "",
    'mux.handle("/Hello", new HelloHandler())',
    (c) => c.get("/Hello").expect("Hello\n"),
  ],
  ["todo", '"/todo"', '"GET /todo"', (c) => c.post("/todo").expect(405)],
  ["single-handler", /"Hello.*"/, "r.url.path", (c) => c.get("/any/path").expect("/any/path")],
  ["routes", "", 'mux.handleFunc("/signin", login)', (c) => c.get("/signin").expect("login route")],
  [
    "bookstore",
    "",
    'mux.handle("/mine", new Book("Notes", "Me", 5))',
    (c) => c.get("/mine").expect(/^Notes by Me/),
  ],
  [
    "own-mux",
    "http.notFound",
    '(w) => w.write("Lost?")',
    (c) => c.get("/other").expect(200, "Lost?"),
  ],
  ["blog-fixed", '"/blog"', '"/blog/"', (c) => c.get("/blog/create").expect("blog handler")],
  ["blog-subtree", "", 'mux.handleFunc("/blog", blog)', (c) => c.get("/blog").expect(200)],
  [
    "blog-nested",
    /(mux\.handleFunc.*\n)(mux\.handleFunc.*\n)/,
    "$2$1",
    (c) =>
      c
        .get("/blog/create/1")
        .expect(/create/)
        .then(() => c.get("/blog/1").expect("blog handler")),
  ],
  ["middleware", "a(b(c(", "c(b(a(", (c) => c.get("/").expect("X-Middleware", "C, B, A")],
  [
    "call-counter",
    "",
    'mux.handleFunc("/bye", count(hello))',
    async (c) => {
      for (const path of ["/hello", "/bye"]) await c.get(path);
      expect(printed).toEqual(Array(2).fill("Handler Function called 1 times"));
    },
  ],
  ["auth", /mux\.use.*/, "", (c) => c.get("/me").expect(200, "Hello, undefined!\n")],
  [
    "echo",
    "2 ** 20",
    "8",
    async (c) => {
      await c
        .post("/json")
        .send('{"a":[1,2]}')
        .expect(413, /8 bytes/);
      await c
        .post("/form")
        .send("name=gopher")
        .expect(413, /8 bytes/);
    },
  ],
  ["recover", ", recovery)", ")", (c) => c.get("/panic").expect(500, "Internal Server Error\n")],
  // Only a body that has been held back whole gets a length.
  ["stream", "await w.flush();", "", (c) => c.get("/ticks").expect("Content-Length", "70")],
  [
    "files",
    '"abc.txt", pub',
    '"abc.html", pub',
    (c) => c.get("/download").expect("Content-Type", /html/),
  ],
  // Both of its tests expect "cents".
  ["testing", "cents", "pence", (c) => c.get("/prices/tea").expect("250 pence\n")],
])("%s", (name, from, to, check) => check(edited(name, from, to)));

test.each([
  ["function-handler", "http.HandlerFunc(greet)", "greet", /handleFunc.*HandlerFunc\(f\)/],
  ["patterns", "/books/latest", "/{shelf}/latest", /conflicts with pattern "GET \/books\/\{id\}"/],
])("%s", (name, from, to, message) => expect(() => edited(name, from, to)).toThrow(message));
