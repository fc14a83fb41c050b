import request from "supertest";
import { examples } from "../../src/app/catalog";
import expected from "../cases/examples.json";
import { expectAnswers, TUTORIALS } from "../support/example-answers";
import { ask } from "../support/raw";
import { captureConsole, serve } from "../support/serve";

/** The real program, with a default mux of its own. */
function load(name: string, way: string) {
  jest.resetModules();
  return {
    example: jest.requireActual(`../../src/examples/${name}/${way}`),
    http: jest.requireActual("../../src"),
  };
}

const waysOf = (name: string) => ["main", ...(examples.find((e) => e.name === name)!.ways ?? [])];

describe.each(TUTORIALS)("%s", (name) => {
  test.each(waysOf(name))("%s.ts has its address and gives its answers", async (way) => {
    captureConsole("log");
    const { example, http } = load(name, way);
    expect(example.addr).toBe(expected[name].addr);
    const { app } = new http.Server({ handler: example.default });
    for (const { request: line, status, body } of expected[name].checks) {
      const [method, path] = line.split(" ");
      const { text } = await request(app)[method.toLowerCase()](path).expect(status);
      if (body !== undefined) expect(text).toBe(body);
    }
    await expectAnswers((await serve(example.default)).port, name);
  });
});

test.each([
  ["home", "default-mux"],
  ["pages", "main"],
  ["todo", "default-mux"],
  ["hello-world", "default-mux"],
])("%s/%s really uses the default mux", async (name, way) => {
  const { http } = load(name, way);
  const [{ request: line, body }] = expected[name].checks;
  await request(new http.Server().app).get(line.slice(4)).expect(200, body);
});

test("single-handler has no mux, so no path is cleaned", async () => {
  const { port } = await serve(load("single-handler", "main").example.default);
  expect((await ask(port, "GET //a/../b")).body.toString()).toBe("Hello World!\n");
});

test.each(waysOf("call-counter"))("call-counter/%s counts its calls", async (way) => {
  const lines = captureConsole("log");
  const { port } = await serve(load("call-counter", way).example.default);
  for (const path of ["/hello", "/other", "/hello"]) await ask(port, `GET ${path}`);
  expect(lines).toEqual(["Handler Function called 1 times", "Handler Function called 2 times"]);
});
