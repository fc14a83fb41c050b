// What the docs quote, name and link to is really there.
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import request from "supertest";
import * as api from "../../src";
import { createApp } from "../../src/app/app";
import { examples } from "../../src/app/catalog";
import * as httptest from "../../src/http/httptest";
import { blocksIn, PAGES, read } from "../support/docs";
import { ROOT } from "../support/process";
import { captureConsole, serve } from "../support/serve";

test.each(blocksIn("docs/guide.md", "ts"))("the guide quotes an example: $heading", ({ code }) => {
  const files = readdirSync(`${ROOT}/src/examples`, { recursive: true }) as string[];
  const programs = files.filter((file) => file.endsWith(".ts"));
  expect(programs.map((file) => read(`src/examples/${file}`))).toContainEqual(
    expect.stringContaining(code),
  );
});

test("the README's Go is a twin, and its table lists the examples in their order", () => {
  expect(blocksIn("README.md", "go")[0].code).toBe(read("src/examples/gophers/main.go"));
  const listed = [...read("README.md").matchAll(/\(src\/examples\/([\w-]+)\)/g)];
  expect(listed.map(([, name]) => name)).toEqual(examples.map(({ name }) => name));
});

test("the routes that the README curls answer", async () => {
  captureConsole("log");
  const { url } = await serve(createApp());
  const routes = /curl localhost:3000\/\{(.*)\}/.exec(read("README.md"))![1].split(",");
  for (const route of routes) await request(url).get(`/${route}`).expect(200);
});

test("the API page names every export", () => {
  const isNamed = (name) => new RegExp(`\`(await |new )?${name}\\b`).test(read("docs/api.md"));
  expect(Object.keys({ ...api, ...httptest }).filter((name) => !isNamed(name))).toEqual([]);
});

test.each(PAGES)("every link in %s leads somewhere", (page) => {
  for (const [, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
    const target = file ? path.join(path.dirname(page), file) : page;
    expect([target, existsSync(`${ROOT}/${target}`)]).toEqual([target, true]);
    if (!anchor) continue;
    const headings = read(target).match(/(?<=^#+ ).*/gm)!;
    expect(headings.map((text) => text.toLowerCase().replaceAll(" ", "-"))).toContain(anchor);
  }
});

test("the reading order names real files", () => {
  const files = read("docs/development.md").match(/(?<=`)(core|mux|express|server)\/\S+\.ts/g)!;
  expect(files.filter((file) => !existsSync(`${ROOT}/src/http/${file}`))).toEqual([]);
});
