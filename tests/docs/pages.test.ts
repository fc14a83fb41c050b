// What the docs quote, name and link to is really there.
import cors from "cors";
import { cpSync, readdirSync } from "node:fs";
import request from "supertest";
import * as api from "../../src";
import { createApp } from "../../src/app/app";
import { examples } from "../../src/app/catalog";
import { patternsOf } from "../../src/app/lessons/lesson";
import { loadMain } from "../../src/app/lessons/load";
import * as httptest from "../../src/http/httptest";
import { blocksIn, deadLinksIn, evaluate, PAGES, read } from "../support/docs";
import { ROOT } from "../support/process";
import { serve, temporaryFolder } from "../support/serve";

test.each(blocksIn("docs/guide.md", "ts"))("the guide quotes an example: $heading", ({ code }) => {
  const files = readdirSync(`${ROOT}/src/examples`, { recursive: true }) as string[];
  const programs = files.filter((file) => file.endsWith(".ts"));
  const unindented = (text: string) => text.replace(/^ +/gm, "");
  expect(programs.map((file) => unindented(read(`src/examples/${file}`)))).toContainEqual(
    expect.stringContaining(unindented(code)),
  );
});

test("the README's Go is a twin, and its table lists the examples in their order", () => {
  expect(blocksIn("README.md", "go")[0].code).toBe(read("src/examples/gophers/main.go"));
  const listed = [...read("README.md").matchAll(/\(src\/examples\/([\w-]+)\)/g)];
  expect(listed.map(([, name]) => name)).toEqual(examples.map(({ name }) => name));
});

test("the routes that the README curls answer", async () => {
  const { url } = await serve(createApp());
  const routes = /curl localhost:3000\/\{(.*)\}/.exec(read("README.md"))![1].split(",");
  for (const route of routes) await request(url).get(`/${route}`).expect(200);
});

test("the README's first request prints what it says", async () => {
  const [, path, printed] = /^curl localhost:3000(\S+) +# prints (.*)/m.exec(read("README.md"))!;
  await request((await serve(createApp())).url)
    .get(path)
    .expect(200, printed);
});

test("the README and app.ts name the routes that each example has", () => {
  const routesOf = (name) => patternsOf(loadMain(name)).sort();
  const rows = [...read("README.md").matchAll(/^\| (`\/.*`) +\|.*examples\/(.*)\/main\.ts\)/gm)];
  const lines = [...read("src/app/app.ts").matchAll(/^ {2}"(.*)", \/\/ (.*)/gm)];
  expect([rows.length, lines.length]).toEqual([4, 5]);
  for (const [, paths, name] of rows) expect(paths.match(/\/\w+/g)!.sort()).toEqual(routesOf(name));
  for (const [, name, paths] of lines) expect(paths.split(", ").sort()).toEqual(routesOf(name));
});

test("the README's route works in the app's mux", async () => {
  const mux = createApp();
  evaluate(/`(mux\.handleFunc.*?);`/.exec(read("README.md"))![1], { mux });
  await request((await serve(mux)).url)
    .get("/ping")
    .expect(200, "pong");
});

test("the guide's line points supertest at a running app", async () => {
  const { url } = await serve(createApp());
  const line = /`(request\("http.*?)`/.exec(read("docs/guide.md"))![1];
  const response = await evaluate(line.replace("http://localhost:3000", url), { request });
  expect(response.text).toBe("Hello\n");
});

test("each helmet option in the API page mends its surprise", async () => {
  const [referrer, policy] = read("docs/api.md").match(
    /\{ (referrerPolicy|contentSecurityPolicy).*\}/g,
  )!;
  const headersWith = async (helmet) =>
    (await request((await serve(() => {}, { helmet })).url).get("/")).headers;
  const mended = [await headersWith(evaluate(referrer)), await headersWith(evaluate(policy))];
  expect(mended[0]["referrer-policy"]).toBe("same-origin");
  expect(mended[1]["content-security-policy"]).toContain("img-src *");
  for (const headers of mended) expect(headers["content-security-policy"]).not.toContain("upgrade");
  const own = await headersWith({ contentSecurityPolicy: { directives: { imgSrc: ["*"] } } });
  expect(own["content-security-policy"]).toContain("upgrade-insecure-requests");
});

test("a handler's 500 has a CORS header only in the way that the Express page gives", async () => {
  const throws = api.HandlerFunc(() => Promise.reject(new Error("boom")));
  const [chained, mended] = [await serve(api.fromExpress(cors())(throws)), await serve(throws)];
  const line = /`(server\.app\.use\(cors.*?)`/.exec(read("docs/express.md"))![1];
  evaluate(line, { server: mended.server, cors });
  const headerFrom = async ({ url }) =>
    (await request(url).get("/").expect(500)).headers["access-control-allow-origin"];
  expect([await headerFrom(chained), await headerFrom(mended)]).toEqual([undefined, "*"]);
});

test("the API page names every export", () => {
  const isNamed = (name) => new RegExp(`\`(await |new )?${name}\\b`).test(read("docs/api.md"));
  expect(Object.keys({ ...api, ...httptest }).filter((name) => !isNamed(name))).toEqual([]);
});

test.each(PAGES)("every link in %s leads somewhere", (page) => {
  expect(deadLinksIn(ROOT, page)).toEqual([]);
});

test.each(["README.md", "RECIPES.md"])(
  "every link in a new project's %s leads somewhere",
  (page) => {
    const project = temporaryFolder();
    cpSync(`${ROOT}/starter`, project, { recursive: true });
    cpSync(`${ROOT}/docs`, `${project}/node_modules/express-servemux/docs`, { recursive: true });
    expect(deadLinksIn(project, page)).toEqual([]);
  },
);
