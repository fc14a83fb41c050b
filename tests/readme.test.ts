import { readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";
import { examples } from "../src/app/catalog";
import { freePort, ROOT, start } from "./support/process";
import { ask } from "./support/raw";
import { temporaryFolder, until } from "./support/serve";

const readme = readFileSync(`${ROOT}/README.md`, "utf8");

test("the README's program runs", async () => {
  const port = await freePort();
  const program = /```ts\n(.*?)```/s
    .exec(readme)![1]
    .replace('"express-servemux"', JSON.stringify(`${ROOT}/src`))
    .replace('":3000"', `"127.0.0.1:${port}"`);
  const file = `${temporaryFolder()}/hello.js`;
  const compiled = ts.transpile(program, {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2023,
  });
  writeFileSync(file, `(async () => {${compiled}})();`);

  start(process.execPath, ["--require", "ts-node/register", file]);
  await until(async () => (await ask(port, "GET /")).status === 404);
  expect((await ask(port, "GET /hello/gopher")).body.toString()).toBe("Hello, gopher!\n");
});

test("the README's table lists every example", () => {
  for (const { name } of examples) expect(readme).toContain(`(src/examples/${name}.ts)`);
});
