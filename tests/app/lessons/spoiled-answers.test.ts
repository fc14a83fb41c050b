// The guide's common mistakes, each made inside a lesson, and what that lesson's page then shows.
import { type Edit, editedProject, runDev } from "../../support/edited-app";
import { shownOn, textOf } from "../../support/pages";
import { sideBySide, until } from "../../support/serve";

sideBySide(); // so that the edited app outlasts each test

const FAILED = "Internal Server Error\n";
const WRITE = /w\.write\(.*\);/;

/** Each with the first answer that its page shows, and what is logged under that. */
const MISTAKES: Edit[] = [
  [
    "home",
    "w.write",
    "w.send",
    FAILED,
    /w\.send is not a function\n +at .*home.main\.ts:\d+:\d+\)$/,
  ],
  ["welcome", "w.write", "w.end", "", /has no end/],
  ["hello-world", "w.write", "w.statusCode = 404; w.write", "Hello\n", /^$/],
  [
    "echo",
    "writeJSON(w, value)",
    "writeJSN(w, value)",
    /^HTTP\/1.1 500/,
    /writeJSN is not defined/,
  ],
  ["gophers", WRITE, 'return "hi";', "", /returned a value/],
  ["todo", WRITE, "w.write(JSON.stringify(r.json()));", "{}", /Write await r\.json/],
  ["custom-handler", WRITE, "r.json({ a: 1 });", "", /await missing.*JSON/s],
  ["function-handler", WRITE, "return r.json({ a: 1 });", /JSON/, /^$/],
  ["middleware", "return next.serveHTTP(w, r)", "next()", /^HTTP\/1.1 500/, /next\.serveHTTP/],
  ["call-counter", "count(hello))", "count, hello)", "", /^$/],
  ["patterns", "GET /books/{id}", "GET /books/:id", /Method Not Allowed/, /^$/],
  ["files", 'http.stripPrefix("/static", files)', "files", /404/, /^$/],
  ["blog-fixed", 'w.write("blog handler")', "setTimeout(() => w.write('a'), 50)", "", /dropped a/],
  ["bookstore", "const price", 'throw new Error("<img>"); const price', FAILED, /Error: <img>/],
  [
    "single-handler",
    WRITE,
    "for (let i = 0; i < 100; i++) w.writeHeader(201);",
    "",
    /^(.*ignored writeHeader.*\n?){5}$/,
  ],
  [
    "own-mux",
    /w\.write\(.*"\)/,
    'require("node:fs").readFileSync("missing")',
    FAILED,
    /ENOENT.*\n( +at .*own-mux.*\n)* +at .*own-mux.* \{\n +errno/,
  ],
];

let app: Awaited<ReturnType<typeof runDev>>;

beforeAll(async () => {
  app = await runDev(editedProject(MISTAKES));
}, 120_000);

test.each(MISTAKES.map(([name, , to, answer, log]) => ({ name, to, answer, log: log as RegExp })))(
  "$to, in $name",
  async ({ name, answer, log }) => {
    const page = await app.get(`/learn/${name}`);
    const { answers, logs } = shownOn(page);
    expect(answers[0]).toEqual(answer instanceof RegExp ? expect.stringMatching(answer) : answer);
    expect(logs[0]).toMatch(log);
    if (answer === "") expect(textOf(page)).toContain("The answer is empty");
    expect(page).not.toContain("<img>");
    expect(page.includes('<a href="#answer-1">')).toBe(logs[0] !== "");
    await until(() => app.run.stderr.includes(logs[0].split(/\n| \{/)[0]));
  },
);

test("a message stands only under the request that caused it, even a late one", async () => {
  for (const name of ["bookstore", "blog-fixed"]) {
    const [first, ...rest] = shownOn(await app.get(`/learn/${name}`)).logs;
    expect([first, rest.join("")]).toEqual([expect.stringContaining(`/examples/${name}/`), ""]);
  }
});

test("the terminal gets the whole stack", async () => {
  await app.get("/learn/home");
  await until(() => /w\.send is not a function\n.*\n +at .*src.http/.test(app.run.stderr));
});
