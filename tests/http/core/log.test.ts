import request from "supertest";
import { runProgram } from "../../support/program";
import { ask } from "../../support/raw";
import { captureConsole, serve, until } from "../../support/serve";

const fails = () => Promise.reject(new Error("boom"));

test("a closed stderr does not end the process", async () => {
  const run = runProgram(`console.log("Listening on " + (await listen(() => { throw 1 })).url)`);
  const port = await run.port();
  run.child.stderr.destroy();
  for (let i = 0; i < 5; i++) expect((await ask(port, "GET /")).status).toBe(500);
});

test("a stalled stderr does not fill memory", async () => {
  const run = runProgram(`
    for (let i = 0; i < 100; i++) new http.Header().set(" ".repeat(1e6), "");
    console.log(process.stderr.writableLength);`);
  run.child.stderr.pause();
  await until(() => run.stdout);
  expect(Number(run.stdout)).toBeLessThan(6e6);
});

test("an errorLog that rejects is reported on stderr", async () => {
  const lines = captureConsole("error");
  const { url } = await serve(fails, { errorLog: fails });
  await request(url).get("/").expect(500);
  expect(lines).toEqual([expect.stringContaining("errorLog failed")]);
});

test.each(["/a?token=abc", "http://user:abc@a.example/a?abc"])(
  "the log of %s holds no secret",
  async (target) => {
    const { port, logs } = await serve(fails);
    await ask(port, `GET ${target}`);
    expect(logs[0].split("\n")[0]).toBe("GET /a: handler failed: Error: boom");
  },
);
