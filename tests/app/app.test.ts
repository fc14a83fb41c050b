import { readdirSync, readFileSync } from "node:fs";
import request from "supertest";
import { type ServeMux, Server } from "../../src";
import { createApp } from "../../src/app/app";
import { examples, topics } from "../../src/app/catalog";
import { answersOf } from "../../src/app/lessons/answers";
import { lessonOf } from "../../src/app/lessons/lesson";
import { parseProgram } from "../../src/app/lessons/program";
import { expectAppAnswers } from "../support/example-answers";
import { shownOn, textOf } from "../support/pages";
import { ask } from "../support/raw";
import { captureConsole, serve } from "../support/serve";

const handler = createApp();
const get = (path: string) => request(new Server({ handler }).app).get(path);
const FOLDER = `${__dirname}/../../src/examples`;

const programsOf = (name) => readdirSync(`${FOLDER}/${name}`).filter((file) => file.includes("."));

test.each(examples)("$name loads, and its page can run its curl lines", (example) => {
  const { fault, typescript } = lessonOf(example);
  expect([fault, typescript.skipped]).toEqual(["", []]);
});

test("the tutorials' sixteen examples answer, under their prefixes and at the top level", async () => {
  captureConsole("log");
  await expectAppAnswers((await serve(handler)).port);
});

test.each(["/missing", "/blog", "/examples/", "/examples/pages/todo", "/examples/todo/handlepage"])(
  "%s gets Go's 404",
  (path) => get(path).expect(404, "404 page not found\n"),
);

test("the catalog lists every example and every way", () => {
  expect(examples.map(({ name }) => name).sort()).toEqual(readdirSync(FOLDER).sort());
  for (const { name, ways = [], hasTests } of examples) {
    const listed = ["main.go", "main.ts", ...ways.map((way) => `${way}.ts`)];
    if (hasTests) listed.push("main.test.ts", "main_test.go");
    expect(listed.sort()).toEqual(programsOf(name).sort());
  }
});

test("the index opens with the four names, each linked to a lesson that uses it", async () => {
  const { text } = await get("/");
  const opening = text.split("Routes to try")[0];
  const links = [...opening.matchAll(/href="\/learn\/([\w-]+)"\s*><code>(.*?)</g)];
  expect(links.map(([, , name]) => name)).toEqual([
    "Handler",
    "HandlerFunc(f)",
    "handle",
    "handleFunc",
  ]);
  for (const [, lesson, name] of links) {
    const page = textOf((await get(`/learn/${lesson}`)).text);
    expect(page).toMatch(new RegExp(`\\.${name.replace("(f)", "")}\\b`));
  }
  expect(text.match(/(?<=<h3>).*(?=<\/h3>)/g)).toEqual(Object.keys(topics));
});

test("the index has the top-level routes, and then lists the pages in order", async () => {
  const { text } = await get("/").expect(200).expect("Content-Type", /html/);
  const [routes, contents] = text.split("<ol");
  expect(routes).toMatch(/href="\/handlepage".*href="\/hello".*href="\/todo".*href="\/logout"/s);
  expect(contents.match(/(?<=href="\/learn\/)[\w-]+/g)).toEqual(examples.map(({ name }) => name));
});

test.each(examples)("the page of $name shows its real programs, and leads on", async (example) => {
  captureConsole("log");
  captureConsole("error");
  const { text } = await get(`/learn/${example.name}`).expect(200);
  for (const file of programsOf(example.name)) {
    const source = readFileSync(`${FOLDER}/${example.name}/${file}`, "utf8");
    expect(textOf(text)).toContain(source.replace(/^(\/\/.*\n)*/, "").split("\n// Try it")[0]);
  }
  expect(shownOn(text).logs.join("")).toBe("");
  const next = examples[examples.indexOf(example) + 1];
  expect(text).toContain(`href="${next ? `/learn/${next.name}` : "/explain"}" rel="next"`);
});

test("a page's command takes a port that the app does not have", async () => {
  const pageAt = async (host) => (await get("/learn/gophers").set("Host", host)).text;
  expect(await pageAt("localhost:3000")).toContain("npm start -- gophers --addr :4000<");
  expect(await pageAt("localhost:4000")).toContain("npm start -- gophers --addr :4001<");
});

test("each other way marks the lines that differ from the way before", async () => {
  const { text } = await get("/learn/welcome");
  const marked = (text.match(/<ins>.*?<\/ins>/gs) ?? []).map(textOf);
  expect(marked).toEqual([
    "function welcome(w: http.ResponseWriter, r: http.Request): void {\n",
    'mux.handle("/home", http.HandlerFunc(welcome));\n',
    'mux.handleFunc("/home", welcome);\n',
  ]);
});

test.each(examples.filter(({ ways }) => ways?.includes("default-mux")))(
  "the default mux is the last way of $name",
  ({ ways }) => expect(ways!.at(-1)).toBe("default-mux"),
);

test("a lesson says how to see its edit and how to undo it, and the index names the guide", async () => {
  const { text } = await get("/learn/blog-nested");
  expect(text).toContain("swap the two <code>handleFunc</code> lines");
  expect(textOf(text)).toMatch(
    /Now try:.*stop it first.*npm run dev.*reload.*git restore src\/examples\/blog-nested\/main.ts.*compose up --watch/s,
  );
  expect((await get("/")).text).toContain("docs/guide.md");
});

test("names are set as code, in a page's paragraphs and on the index", async () => {
  expect((await get("/learn/function-handler")).text).toContain("so <code>handle</code> refuses");
  expect((await get("/learn/middleware")).text).toContain("<p><code>use</code> wraps");
  expect((await get("/")).text).toContain("<span><code>HandlerFunc</code> turns");
});

test("an answer with no body says that it is empty", async () => {
  const notes = textOf((await get("/learn/patterns")).text).match(/The answer is empty.*/g);
  expect(notes).toEqual(["The answer is empty: it has status 204 and no body."]);
});

test.each(examples)("$name reads the same when saved on Windows", ({ name }) => {
  const source = readFileSync(`${FOLDER}/${name}/main.ts`, "utf8");
  const saved = `\ufeff${source.replace(/\r?\n/g, "\r\n")}`;
  expect(parseProgram(name, "main.ts", saved)).toEqual(parseProgram(name, "main.ts", source));
});

test("curl lines use the request's host, if a shell can take it", async () => {
  const lineFor = async (host) => textOf((await get("/learn/home").set("Host", host)).text);
  expect(await lineFor("box.example:81")).toContain("curl http://box.example:81/examples/home/");
  expect(await lineFor("$(id)")).toContain("curl http://localhost:3000/examples/home/");
});

test("there is a favicon", () => get("/favicon.ico").expect(200).expect("Content-Type", /icon/));

test("the explainer page shows a result, and what was typed stays text", async () => {
  const typed = "</textarea><script>\"'";
  const { text } = await get("/explain")
    .query({ patterns: `/{x...}\n/${typed}`, request: `/a${typed}` })
    .expect(200);
  expect(text).not.toContain("<script>");
  expect(textOf(text)).toContain(`/{x...}\n/${typed}`);
  expect(textOf(text)).toMatch(/Goes to a handler\s+Winner\s+\/\{x\.\.\.\}/);
});

test("no link from a lesson leads to a status that its request did not get", async () => {
  captureConsole("log");
  captureConsole("error");
  const { port } = await serve(handler);
  let links = 0;
  for (const lesson of examples.map(lessonOf).filter(({ patterns }) => patterns.length > 0)) {
    const { text } = await get(`/learn/${lesson.name}`);
    const answers = await answersOf(lesson.typescript.requests, lesson.main.default, "");
    for (const [i, [, href]] of [...text.matchAll(/href="(.*?)">Why there/g)].entries()) {
      const page = String((await ask(port, `GET ${textOf(href).split("#")[0]}`)).body);
      const { method, path } = answers[i].request;
      const { outcome, pattern } = (lesson.main.default as ServeMux).explain(method, path);
      const status = /class="status".*?>(.*?)</s.exec(page)![1];
      const winner = textOf(/Winner<.*?<code>(.*?)</s.exec(page)?.[1] ?? "");
      if (outcome === "handler") expect([status, winner]).toEqual(["Goes to a handler", pattern]);
      else expect(parseInt(status)).toBe(answers[i].status);
      expect(page).not.toContain("200 OK");
      links++;
    }
  }
  expect(links).toBeGreaterThan(60);
});

test("the explainer page names the limit of its URL", async () => {
  const { port } = await serve(handler);
  const answerTo = (bytes: number) =>
    ask(port, `GET ${"/explain?request=/&patterns=/%0A%23".padEnd(bytes, "a")}`);
  expect((await answerTo(2 ** 16)).status).toBe(200);
  expect(String((await answerTo(2 ** 16 + 1)).body)).toContain("the limit is 65536 bytes");
});

test("the explainer page refuses more than 200 patterns, and keeps them", async () => {
  const patterns = Array.from(
    { length: 201 },
    (_, i) => `GET /a/long/prefix/${"x".repeat(20)}/${i}`,
  ).join("\r\n");
  const { text } = await get("/explain")
    .query({ patterns, request: "/" })
    .expect(400, /at most 200/);
  expect(text).toContain(patterns);
});
