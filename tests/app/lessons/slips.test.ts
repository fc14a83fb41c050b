// A slip in one lesson takes only that lesson down, and its page says what is wrong.
import { rmSync, writeFileSync } from "node:fs";
import { read } from "../../support/docs";
import { type Edit, editedProject, runDev } from "../../support/edited-app";
import { shownOn, textOf } from "../../support/pages";
import { startScript } from "../../support/process";
import { ask } from "../../support/raw";
import { sideBySide, until } from "../../support/serve";

sideBySide(); // so that the edited app outlasts each test

/** Each with the error that its page shows. */
const NOT_LOADING: Edit[] = [
  ["todo", '"/todo"', '"/{<img>"', /malformed pattern "\/\{<img>"/],
  ["gophers", "mux.handleFunc", "mux.handelFunc", /handelFunc is not a function\n.*main\.ts:\d+/],
  ["welcome", '"Welcome!");', '"Welcome!";', /welcome\/main\.ts\(\d+,\d+\).*'\)' expected/],
  ["home", "export default mux;", "", /must export addr, and a Handler/],
  ["auth", "const mux", "throw null; const mux", /^null$/],
];

/** Each with the first answer that its page shows. */
const ANSWERING_BADLY: Edit[] = [
  ["custom-handler", "w.write", "w.wirte", /^Internal Server Error\n$/],
  ["stream", "tick <= 5", "true", /tick 2\n.*\[The answer is not complete: no end after 5 s\]$/s],
  ["blog-nested", 'create handler");', '"); void w.flush(); throw 1;', /^blog \n\[.* not complete/],
  ["single-handler", '"Hello World!\\n"', '"x".repeat(1e6)', /^x{10000}\n\[and more\]$/],
];

const HARMLESS: Edit[] = [
  ["routes", '"/about"', '"/hello"'],
  ["bookstore", '"/book"', '"POST /books/{id}"'],
  ["middleware", "curl -i", "curl -v"],
  ["blog-subtree", "new http.ServeMux()", "http.defaultServeMux"],
  ["blog-subtree", "curl", "curl localhost/handlepage\n//   curl"],
  ["recover", "const mux", 'http.handleFunc("/extra", () => {});\nconst mux'],
  ["files", "// Try it:", "// Try these:"],
];

let cwd: string;
let app: Awaited<ReturnType<typeof runDev>>;

beforeAll(async () => {
  cwd = editedProject([...NOT_LOADING, ...ANSWERING_BADLY, ...HARMLESS]);
  rmSync(`${cwd}/src/examples/blog-fixed/main.ts`);
  app = await runDev(cwd);
}, 120_000);

const cli = (...args: string[]) => startScript("start", args, { cwd });

test.each(NOT_LOADING.map(([name, , to, error]) => ({ name, to, error: error as RegExp })))(
  "$name does not load, and its page shows its code and the error",
  async ({ name, to, error }) => {
    const page = await app.get(`/learn/${name}`);
    expect(shownOn(page).fault).toMatch(error);
    expect(textOf(page)).toContain(`import * as http`);
    expect(textOf(page)).toContain(to);
    expect(page).not.toContain("<img>");
    expect((await ask(app.port, `GET /examples/${name}/`)).status).toBe(500);
    expect(app.run.stderr).toContain(`The example ${name} did not load: `);
  },
);

test("so does a lesson whose file is gone", async () => {
  expect(shownOn(await app.get("/learn/blog-fixed")).fault).toMatch(/Cannot find module/);
});

test("its routes at the top level answer 500, and the rest goes on", async () => {
  const statusOf = async (path) => (await ask(app.port, `GET ${path}`)).status;
  const paths = ["/todo", "/", "/health", "/learn/echo", "/examples/patterns/books/1"];
  expect(await Promise.all(paths.map(statusOf))).toEqual([500, 200, 200, 200, 200]);
});

test.each(ANSWERING_BADLY.map(([name, , , answer]) => ({ name, answer: answer as RegExp })))(
  "the page of $name outlives its request",
  async ({ name, answer }) => {
    expect(shownOn(await app.get(`/learn/${name}`)).answers[0]).toMatch(answer);
  },
);

test.each(["stream", "single-handler"])("the page of %s leaves in silence", async (name) => {
  expect(shownOn(await app.get(`/learn/${name}`)).logs.join("")).toBe("");
});

test("a pattern that another lesson has at the top level is served under its prefix", async () => {
  expect([await app.get("/hello"), await app.get("/examples/routes/hello")]).toEqual([
    "Hello\n",
    "about route",
  ]);
  expect(app.run.stderr).toContain('routes serves "/hello" only under /examples/routes');
});

test("the index does not link to a pattern that a browser cannot ask for", async () => {
  expect(await app.get("/")).toContain("</a><code>POST /books/{id}</code></dd>");
});

test("a page names a curl line that it cannot run", async () => {
  expect(textOf(await app.get("/learn/middleware"))).toMatch(
    /cannot run "curl -v.*cannot run the option -v/,
  );
});

test("a page says why it has no requests", async () => {
  expect(textOf(await app.get("/learn/files"))).toMatch(/no request to send.*\/\/ Try it:/s);
});

test("the lessons that share the default mux say so, and no other does", async () => {
  const noticeOn = async (name) =>
    /The app has one default mux.*?\.ts/.exec(
      textOf(await app.get(`/learn/${name}`)).replace(/\s+/g, " "),
    )?.[0];
  expect(shownOn(await app.get("/learn/blog-subtree")).answers[0]).toContain("the handle page");
  expect(await noticeOn("blog-subtree")).toMatch(
    /shares it with the pages example .* npm run example src\/examples\/blog-subtree\/main\.ts$/,
  );
  expect(await noticeOn("recover")).toContain("the pages example");
  expect(await noticeOn("pages")).toContain("the blog-subtree example and the recover example");
  expect(await noticeOn("routes")).toBeUndefined();
  expect(await app.get("/learn/pages")).toMatch(/%2Fextra.*>Why there/);
});

test("--list and another example work, and the broken one alone stops at once", async () => {
  const addr = ["--addr", "127.0.0.1:0"];
  const [list, broken, other] = [cli("--list"), cli("todo", ...addr), cli("echo", ...addr)];
  await other.port();
  other.child.kill("SIGTERM");
  await until(() => list.stdout.includes("testing"), 60_000);
  expect([await list.exited, await broken.exited, await other.exited]).toEqual([0, 1, 0]);
  expect(list.stdout).toMatch(/^todo +did not load.*^echo +:8080/ms);
  expect([broken.stderr, other.stderr]).toEqual([expect.stringContaining("malformed pattern"), ""]);
}, 120_000);

test.each([
  ["a rejection that nobody awaits", 'void Promise.reject(new Error("boom"));'],
  ["a throw in a timer", 'setTimeout(() => { throw new Error("boom"); });'],
])(
  "%s stops the whole app, and the terminal says why",
  async (_name, slip) => {
    const { run, get } = await runDev(editedProject([["gophers", /(?=w\.write)/, slip]]));
    await get("/examples/gophers/");
    await until(() => run.stdout.includes("It has stopped"));
    expect(run.stderr).toMatch(/Error: boom\n.*gophers.main\.ts/);
  },
  120_000,
);

test("an endless loop holds up the whole app, until the edit is undone", async () => {
  const cwd = editedProject([["gophers", /(?=w\.write)/, 'console.log("looping"); for (;;);']]);
  const { run, get } = await runDev(cwd);
  void get("/examples/gophers/");
  await until(() => run.stdout.includes("looping"));
  const other = get("/health");
  writeFileSync(`${cwd}/src/examples/gophers/main.ts`, read("src/examples/gophers/main.ts"));
  await until(() => run.stdout.split("Listening").length === 3, 60_000);
  expect(await other).toBe("");
}, 120_000);

test.each([
  ["start", false],
  ["dev", false],
  ["dev", true],
])(
  "%s takes the code, and not JSON of the same name (broken tsconfig.json: %s)",
  async (script, isBroken) => {
    const cwd = editedProject([["gophers", '"Hello, Gophers!"', 'require("./limits").from']]);
    writeFileSync(`${cwd}/src/examples/gophers/limits.ts`, 'export const from = "code";');
    writeFileSync(`${cwd}/src/examples/gophers/limits.json`, '{ "from": "JSON" }');
    if (isBroken) writeFileSync(`${cwd}/tsconfig.json`, "{");
    expect(await (await runDev(cwd, { script })).get("/examples/gophers/")).toBe("code");
  },
  120_000,
);
