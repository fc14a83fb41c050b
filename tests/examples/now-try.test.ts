// Makes the edit that each lesson ends with, and sees that its page then shows what the lesson says.
import { createApp } from "../../src/app/app";
import { examples } from "../../src/app/catalog";
import { readProgram } from "../../src/app/lessons/program";
import { editedProject, runDev } from "../support/edited-app";
import { shownOn } from "../support/pages";
import { start } from "../support/process";
import { ask } from "../support/raw";
import { captureConsole, serve, sideBySide, until } from "../support/serve";

sideBySide(); // so that the edited app outlasts each test

/** Where a learner adds a route. */
const ADD = /(?=\nexport default)/;
const NOT_FOUND = "404 page not found\n";
const DID_NOT_LOAD = /did not load/;

/** The name, what to replace, with what, and the answers that change, by their place on the page. */
const EDITS: [string, string | RegExp, string, Record<number, string | RegExp>][] = [
  ["gophers", '"/"', '"/hello"', { 0: NOT_FOUND, 1: NOT_FOUND }],
  ["custom-handler", /(?<=Handler \{)/, "calls = 0;", { 0: "1", 1: "2" }],
  ["custom-handler", '"custom handler!"', "String(++this.calls)", { 0: "1", 1: "2" }],
  ["function-handler", "http.HandlerFunc(greet)", "greet", { 0: DID_NOT_LOAD }],
  ["welcome", /(?=w\.write)/, "w.writeHeader(201);", { 2: /^HTTP\/1.1 201 Created\n/ }],
  ["pages", '"text/html"', '"text/plain"', { 2: /^Content-Type: text\/plain$/m }],
  ["home", '"/"', '"/{$}"', { 1: NOT_FOUND }],
  ["hello-world", ADD, 'mux.handle("/Hello", new HelloHandler());', { 2: /200 OK.*\nHello\n$/s }],
  ["todo", '"/todo"', '"GET /todo"', { 1: /^HTTP\/1.1 405 .*\nMethod Not Allowed\n$/s }],
  ["single-handler", '"Hello World!\\n"', "r.url.path", { 0: "/", 1: "/any/path" }],
  ["routes", ADD, 'mux.handleFunc("/signin", login);', { 4: "login route" }],
  ["bookstore", ADD, 'mux.handle("/mine", new Book("Notes", "Me", 5));', { 3: /^Notes by Me/ }],
  ["own-mux", "http.notFound", '(w) => w.write("Lost?")', { 1: /200 OK.*\nLost\?$/s }],
  ["blog-fixed", '"/blog"', '"/blog/"', { 0: /Redirect/, 1: "blog handler", 2: "blog handler" }],
  ["blog-subtree", ADD, 'mux.handleFunc("/blog", blog);', { 1: /200 OK.*\nblog handler$/s }],
  ["blog-nested", 'mux.handleFunc("/blog/", blog);', "", {}],
  ["blog-nested", ADD, 'mux.handleFunc("/blog/", blog);', {}],
  [
    "patterns",
    '"GET /books/latest"',
    '"GET /{shelf}/latest"',
    Object.fromEntries([0, 1, 2, 3, 4, 5].map((i) => [i, DID_NOT_LOAD])),
  ],
  ["middleware", "a(b(c(", "c(b(a(", { 0: /: C\nX-Middleware: B\nX-Middleware: A\n/ }],
  ["call-counter", ADD, 'mux.handleFunc("/bye", count(hello));', { 1: "Hello World!\n" }],
  [
    "auth",
    'mux.use(requireLogin("gopher", "secret"));',
    "",
    { 0: "Hello, undefined!\n", 1: /200 OK.*Hello, undefined!/s },
  ],
  ["echo", "2 ** 20", "8", { 0: /^HTTP\/1.1 413 .*8 bytes/s, 1: /^HTTP\/1.1 413 .*8 bytes/s }],
  [
    "recover",
    "mux.use(logging, recovery)",
    "mux.use(logging)",
    { 0: /^HTTP\/1.1 500 .*\n\nInternal Server Error\n$/s },
  ],
  ["stream", "await w.flush();", "", {}],
  ["files", /"abc.txt"(?=,)/, '"abc.html"', { 2: /^Content-Type: text\/html/m }],
  ["testing", "cents", "pence", { 0: "250 pence\n" }],
];

let cwd: string;
let edited: Awaited<ReturnType<typeof runDev>>;
let shippedPort: number;

beforeAll(async () => {
  captureConsole("log");
  captureConsole("error");
  cwd = editedProject(EDITS);
  edited = await runDev(cwd);
  shippedPort = (await serve(createApp())).port;
}, 120_000);

test.each(examples)("the page of $name shows the result of its edit", async ({ name }) => {
  const edits = EDITS.filter((edit) => edit[0] === name);
  // An edit that swaps or deletes a line does not spell that line out.
  if (edits.every(([, , to]) => to !== "")) {
    for (const [, , to] of edits)
      expect(readProgram(name, "main.ts").nowTry).toContain(`\`${to}\``);
  }

  const before = shownOn(String((await ask(shippedPort, `GET /learn/${name}`)).body)).answers;
  const page = await edited.get(`/learn/${name}`);
  const { answers: after, logs, errors } = shownOn(page);
  const changed = after.flatMap((answer, i) => (answer === before[i] ? [] : [[i, answer]]));
  const expected = Object.entries(edits[0][3]).map(([i, answer]) => [
    Number(i),
    typeof answer === "string" ? answer : expect.stringMatching(answer),
  ]);
  expect([after.length, changed]).toEqual([before.length, expected]);

  const { nowTry } = readProgram(name, "main.ts");
  for (const status of nowTry.match(/\b[2-5]\d\d\b/g) ?? []) expect(after.join()).toContain(status);
  // A message from the server is there just if the lesson speaks of one.
  expect(logs.join("") !== "").toBe(nowTry.includes("shows that message"));
  // The same holds for an error from the compiler.
  expect(errors.length > 0).toBe(nowTry.includes("The compiler refuses"));
  expect(page).not.toContain("were not checked");
});

test.each([
  ["function-handler", /handleFunc.*HandlerFunc\(f\).*\n +at .*main\.ts:\d+/],
  ["patterns", /"GET \/\{shelf\}\/latest".* conflicts with pattern "GET \/books\/\{id\}"/],
])("the page of %s shows the error", async (name, error) => {
  const page = await edited.get(`/learn/${name}`);
  expect(shownOn(page).fault).toMatch(error);
  expect(page).toMatch(/id="fault".*class="now-try".*did not load\. <a href="#fault">/s);
});

test("the index links to the path of a pattern that has a method", async () => {
  expect(await edited.get("/")).toContain('<a href="/todo"><code>GET /todo</code></a>');
});

describe("a result that is not on the page is where the lesson says", () => {
  test("call-counter's is in the terminal", async () => {
    await edited.get("/learn/call-counter");
    const counts = () => edited.run.stdout.match(/called \d+ times/g);
    await until(() => counts()?.length === 2);
    expect(counts()).toEqual(["called 1 times", "called 1 times"]);
  });

  test("that of pages is at /handlepage", async () => {
    expect((await ask(edited.port, "GET /handlepage")).headers["content-type"]).toEqual([
      "text/plain",
    ]);
  });

  test("stream's is in the timing", async () => {
    // Only a body that has been held back whole gets a length.
    const { headers } = await ask(edited.port, "GET /examples/stream/ticks");
    expect(headers["content-length"]).toEqual(["70"]);
  });

  test("testing's is in a run of its tests", async () => {
    const [command, ...args] = /`(npx .*?)`/
      .exec(readProgram("testing", "main.ts").nowTry)![1]
      .split(" ");
    const run = start(command, args, { cwd });
    expect([await run.exited, run.stderr]).toEqual([
      1,
      expect.stringMatching(/400 pence.*2 failed, 2 total/s),
    ]);
  }, 120_000);
});
