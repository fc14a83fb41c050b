// Under npm run dev, a lesson's page shows what the compiler says about its programs.
import { readFileSync, writeFileSync } from "node:fs";
import { examples } from "../../../src/app/catalog";
import { read } from "../../support/docs";
import { type Edit, editedProject, runDev } from "../../support/edited-app";
import { shownOn, textOf } from "../../support/pages";
import { start, startScript } from "../../support/process";
import { ask } from "../../support/raw";
import { sideBySide } from "../../support/serve";

sideBySide(); // so that the edited app outlasts each test

const WRITE = /w\.write\(.*\);/;
const BEFORE_MUX = /(?=const mux)/;

/** Each with the words of its first error. */
const SLIPS: Edit[] = [
  ["gophers", /(?=w\.write)/, "w.statusCode = 404; ", "Property 'statusCode' does not exist"],
  ["patterns", 'pathValue("id")', 'pathValue("di")', `'"di"' is not assignable to parameter`],
  ["routes", '"/about", about', '"/about", about, about', "Expected 2 arguments, but got 3"],
  ["echo", "writeJSON(w, value)", "writeJSN(w, value)", "Did you mean 'writeJSON'?"],
  ["blog-fixed", BEFORE_MUX, 'const tag: "</pre><img>" = 1; ', `type '"</pre><img>"'`],
  ["blog-nested", BEFORE_MUX, "export const a = class { private b = 1 }; ", "may not be private"],
  ["stream", BEFORE_MUX, "const first = [1][0].toFixed(); ", "possibly 'undefined'"],
];

/** Node refuses these, and names a line of the compiled code. */
const NOT_LOADING: Edit[] = [
  ["todo", WRITE, "w.write(await r.text());", "only allowed within async functions"],
  ["bookstore", BEFORE_MUX, "const mux = 1; ", "Cannot redeclare"],
  ["files", BEFORE_MUX, "console.log(import.meta.dirname); ", "'import.meta'"],
];

/** The start of each row in the guide's table of mistakes, and that mistake in a program. */
const GUIDE_ROWS = {
  '`handle("/", home)`': 'mux.handle("/", home);',
  '`handleFunc("/", new Home())`': 'mux.handleFunc("/", new Home());',
  '`handle("/", Home)`': 'mux.handle("/", Home);',
  "A method `ServeHTTP`": 'mux.handle("/", new (class { ServeHTTP() {} })());',
  "`w.send": 'mux.handleFunc("/", (w) => w.send("hi"));',
  "`w.end": 'mux.handleFunc("/", (w) => w.end("hi"));',
  "`w.statusCode": 'mux.handleFunc("/", (w) => { w.statusCode = 404; });',
  "`(req, res)": 'mux.handleFunc("/", (req, res) => res.json({}));',
  '`handleFunc("/", auth': 'mux.handleFunc("/", auth, home);',
  "`next()`": "mux.use((next) => http.HandlerFunc(() => next()));",
  '`return "hi"`': 'mux.handleFunc("/", () => { return "hi"; });',
  "`JSON.stringify(r": 'mux.handleFunc("/", (w, r) => w.write(JSON.stringify(r.json())));',
  "`listenAndServe(addr)`": 'http.listenAndServe(":0");',
  "`/users/:id`":
    'mux.handleFunc("/users/:id", home); mux.handleFunc("/static/*", home); mux.handleFunc("api/hello", home);',
  '`handle("/static/"': 'mux.handle("/static/", http.fileServer("public"));',
};
const GUIDE_PROGRAM = [
  'import * as http from "express-servemux"; const mux = new http.ServeMux();',
  "class Home { serveHTTP() {} } function home() {} const auth: http.Middleware = (next) => next;",
  ...Object.values(GUIDE_ROWS),
];

let cwd: string;
let app: Awaited<ReturnType<typeof runDev>>;

function edit(file: string, change: (text: string) => string) {
  const path = `${cwd}/src/examples/${file}`;
  writeFileSync(path, change(readFileSync(path, "utf8")));
}

beforeAll(async () => {
  cwd = editedProject([...SLIPS, ...NOT_LOADING, ["single-handler", WRITE, 'require("./late");']]);
  edit("home/default-mux.ts", (text) => `\ufeff${text}http.nothing();\n`.replaceAll("\n", "\r\n"));
  edit("testing/main.test.ts", (text) => text.replace("w.code", "w.status"));
  writeFileSync(`${cwd}/src/examples/single-handler/late.ts`, "export const f = () => f(await 1);");
  writeFileSync(`${cwd}/src/examples/auth/guide.ts`, GUIDE_PROGRAM.join("\n"));
  app = await runDev(cwd);
}, 120_000);

/** On a busy machine, a page may stop waiting for the compiler. It is then loaded again. */
async function pageOf(name: string, { get } = app): Promise<string> {
  for (;;) {
    const page = await get(`/learn/${name}`);
    if (!page.includes("the compiler has not finished")) return page;
  }
}

test.each([...SLIPS, ...NOT_LOADING].map(([name, , to, words]) => ({ name, to, words })))(
  "$name shows the error in $to, with its line",
  async ({ name, to, words }) => {
    const page = await pageOf(name);
    const file = `src/examples/${name}/main.ts`;
    const lines = readFileSync(`${cwd}/${file}`, "utf8").split("\n");
    const line = lines.findLastIndex((code) => code.includes(to)) + 1;
    expect(shownOn(page).errors[0]).toEqual({
      file,
      line,
      message: expect.stringContaining(words as string),
      marked: `${String(line).padStart(3)} | ${lines[line - 1]}\n`,
    });
    expect(textOf(page)).toContain("the build will refuse it");
    expect(page).toMatch(/id="compiler".*class="now-try".*<a href="#compiler">/s);
    expect(page).not.toContain("<img>");
  },
);

test("together, the pages say just what npm run typecheck says", async () => {
  const typecheck = startScript("typecheck", [], { cwd });
  await typecheck.exited;
  const said = typecheck.stdout.trim().split(/\n(?=src)/);
  const shown: string[] = [];
  for (const { name } of examples) {
    for (const { file, line, message } of shownOn(await pageOf(name)).errors) {
      expect(file).toContain(`/${name}/`);
      // tsc looks for an error in a declaration only when it has found no other.
      if (name !== "blog-nested") shown.push(`${file}(${line}): error ${message}`);
    }
  }
  expect(shown.sort()).toEqual(said.map((error) => error.replace(/,\d+\)/, ")")).sort());
}, 180_000);

test("the other programs on a page are checked too", async () => {
  expect([shownOn(await pageOf("home")).errors, shownOn(await pageOf("testing")).errors]).toEqual([
    [expect.objectContaining({ marked: expect.stringMatching(/\| http\.nothing\(\);\n$/) })],
    [expect.objectContaining({ file: "src/examples/testing/main.test.ts" })],
  ]);
});

test("an example with a type error still answers", async () => {
  expect(shownOn(await pageOf("gophers")).answers[0]).toBe("Hello, Gophers!");
});

test.each(["dev", "start"])(
  "under %s, no page shows a line of the compiled code",
  async (script) => {
    const { get } = script === "dev" ? app : await runDev(cwd, { script });
    const messages = [shownOn(await get("/learn/single-handler")).logs[0].split(/\n +at /)[0]];
    for (const [name] of NOT_LOADING) messages.push(shownOn(await get(`/learn/${name}`)).fault);
    for (const message of messages) {
      expect(message).toMatch(/(Syntax|Reference)Error/);
      expect(message).not.toMatch(/\.ts:\d/);
    }
  },
  120_000,
);

test("nor does a page of the built app", async () => {
  const cwd = editedProject([["gophers", WRITE, 'throw new Error("boom");']]);
  expect(await startScript("build", [], { cwd }).exited).toBe(0);
  const run = start(process.execPath, ["dist/main.js", "--addr", "127.0.0.1:0"], { cwd });
  const page = String((await ask(await run.port(), "GET /learn/gophers")).body);
  expect(shownOn(page).logs[0]).toMatch(/boom\n +at .*gophers.main\.js\)/);
}, 180_000);

test("after a bad paste, a page shows the first errors, each at its place, and a count", async () => {
  const wrongTypes = Array.from({ length: 2000 }, (_, i) => `const number${i}: number = "";`);
  const pasted = await runDev(
    editedProject([
      ["gophers", BEFORE_MUX, `${wrongTypes.join(" ")}\n`],
      ["todo", BEFORE_MUX, `${"const = ; ".repeat(2000)}\n`],
      [
        "home",
        BEFORE_MUX,
        `const long: "${"a".repeat(20_000)}" = 1; const b${"b".repeat(20_000)} = c${"c".repeat(20_000)};`,
      ],
    ]),
  );
  const [types, syntax, long] = await Promise.all(
    ["gophers", "todo", "home"].map((name) => pageOf(name, pasted)),
  );
  const { errors } = shownOn(types);
  expect(errors.map(({ marked }, i) => marked.includes(`number${i}:`))).toEqual(
    Array(10).fill(true),
  );
  expect(textOf(types)).toMatch(/found 2000 errors.*found 1990 more/s);
  expect(shownOn(syntax).fault).toMatch(/\[and more\]$/);
  for (const page of [types, syntax, long]) {
    const { errors, fault = "" } = shownOn(page);
    expect(errors.length).toBeGreaterThan(1);
    expect(JSON.stringify(errors).length + fault.length).toBeLessThan(15_000);
  }
}, 180_000);

test("the guide says which mistakes the compiler finds", async () => {
  const table = read("docs/guide.md").split("## Common mistakes")[1];
  const rows = [...table.matchAll(/^\| (.*?) +\| (Yes|No) /gm)].map(([, ...cells]) => cells);
  const lines = shownOn(await pageOf("auth")).errors.map(({ line }) => line);
  expect(rows).toEqual(
    Object.entries(GUIDE_ROWS).map(([start, code]) => [
      expect.stringContaining(start),
      lines.includes(GUIDE_PROGRAM.indexOf(code) + 1) ? "Yes" : "No",
    ]),
  );
});

test("npm start shows no verdict, and a page with no error is the same under both", async () => {
  const started = await runDev(cwd, { script: "start" });
  expect(await started.get("/learn/gophers")).not.toContain('id="compiler"');
  expect(await started.get("/learn/welcome")).toBe(await pageOf("welcome"));
}, 120_000);
