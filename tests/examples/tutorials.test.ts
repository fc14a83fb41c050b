import request from "supertest";
import expected from "../cases/examples.json";
import { expectAnswers, TUTORIALS } from "../support/example-answers";
import { ask } from "../support/raw";
import { afterTest, captureConsole, serve, until } from "../support/serve";

/** The real example, with a default mux of its own. */
function load(name: string) {
  jest.resetModules();
  return {
    example: jest.requireActual(`../../src/examples/${name}`),
    http: jest.requireActual("../../src"),
  };
}

/** `with…` functions return a handler, and `serve…` functions start a server themselves. */
async function startWay(name: string, way: string): Promise<number> {
  const { example, http } = load(name);
  if (way.startsWith("with")) return (await serve(example[way]())).port;
  const listen = jest.spyOn(http.Server.prototype, "listen");
  const served = example[way]("127.0.0.1:0");
  await until(() => listen.mock.results.length);
  afterTest(() => Promise.all([listen.mock.contexts[0].close(), served]));
  return (await listen.mock.results[0].value).port;
}

const waysOf = (name: string) =>
  Object.keys(load(name).example).filter((key) => /^(with|serve)/.test(key));

describe.each(TUTORIALS)("%s", (name) => {
  test("has its own address", () => {
    expect(load(name).example.addr).toBe(expected[name].addr);
  });

  test.each(waysOf(name))("%s gives the expected answers", async (way) => {
    captureConsole("log");
    await expectAnswers(await startWay(name, way), name);
  });
});

test.each(["home", "pages", "todo"])("%s really uses the default mux", async (name) => {
  const { example, http } = load(name);
  example.withDefaultMux();
  const [{ request: line, body }] = expected[name].checks;
  await request(new http.Server().app).get(line.slice(4)).expect(200, body);
});

test("single-handler has no mux, so no path is cleaned", async () => {
  const port = await startWay("single-handler", "serve");
  expect((await ask(port, "GET //a/../b")).body.toString()).toBe("Hello World!\n");
});

test.each(waysOf("call-counter"))("call-counter %s counts its calls", async (way) => {
  const lines = captureConsole("log");
  const port = await startWay("call-counter", way);
  for (const path of ["/hello", "/other", "/hello"]) await ask(port, `GET ${path}`);
  expect(lines).toEqual(["Handler Function called 1 times", "Handler Function called 2 times"]);
});
