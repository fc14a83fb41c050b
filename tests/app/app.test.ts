import { readdirSync, readFileSync } from "node:fs";
import request from "supertest";
import { Server } from "../../src";
import { createApp } from "../../src/app/app";
import { examples } from "../../src/app/catalog";
import { expectAppAnswers } from "../support/example-answers";
import { captureConsole, serve } from "../support/serve";

const handler = createApp();
const get = (path: string) => request(new Server({ handler }).app).get(path);
const FOLDER = `${__dirname}/../../src/examples`;

function textOf(markup: string): string {
  return markup
    .replace(/<[^>]*>/g, "")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
    .replace(/&(lt|gt|amp);/g, (_, name) => ({ lt: "<", gt: ">", amp: "&" })[name]);
}

test("every example answers, under its prefix and at the top level", async () => {
  captureConsole("log");
  await expectAppAnswers((await serve(handler)).port);
});

test.each(["/missing", "/blog", "/examples/", "/examples/pages/todo", "/examples/todo/handlepage"])(
  "%s gets Go's 404",
  (path) => get(path).expect(404, "404 page not found\n"),
);

test("the catalog lists every example file", () => {
  expect(examples.map(({ name }) => `${name}.ts`).sort()).toEqual(readdirSync(FOLDER).sort());
});

test("the index page shows each example's real source", async () => {
  const page = textOf((await get("/").expect(200).expect("Content-Type", /html/)).text);
  for (const file of readdirSync(FOLDER))
    expect(page).toContain(readFileSync(`${FOLDER}/${file}`, "utf8"));
});

test("curl lines use the request's host, if a shell can take it", async () => {
  await get("/")
    .set("Host", "box.example:81")
    .expect(/curl http:\/\/box.example:81\/examples\/home\//);
  await get("/")
    .set("Host", "$(id)")
    .expect(/curl http:\/\/localhost:3000\/examples\/home\//);
});

test("the explainer page shows a result, and what was typed stays text", async () => {
  const typed = "</textarea><script>\"'";
  const { text } = await get("/explain")
    .query({ patterns: `/{x...}\n/${typed}`, request: `/a${typed}` })
    .expect(200);
  expect(text).not.toContain("<script>");
  expect(textOf(text)).toContain(`/{x...}\n/${typed}`);
  expect(textOf(text)).toMatch(/200 OK\s+Winner\s+\/\{x\.\.\.\}/);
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
