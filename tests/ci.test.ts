// .ci/run in a plain clone, on a machine that lacks a tool.
import { mkdirSync, writeFileSync } from "node:fs";
import { copyOfProject } from "./support/checkout";
import { start } from "./support/process";

const [HAS_GO, OLD_GO] = ["1.27.1", "1.22.0"].map((version) => `echo go version go${version}`);

test.each([
  ["neither tool", "exit 127", "exit 127", ["Install Go", "Install Docker"]],
  ["an old Go", OLD_GO, "exit 0", ["Install Go"]],
  ["no Docker engine", HAS_GO, "exit 1", ["Install Docker"]],
  ["both tools", HAS_GO, "exit 0", ["reached npm"]],
])("with %s", async (_name, go, docker, said) => {
  const cwd = copyOfProject("clone", [".ci"]);
  mkdirSync(`${cwd}/bin`);
  const tools = { go, docker, chromium: "", curl: "", jq: "", npm: "echo reached npm >&2; exit 1" };
  for (const [name, script] of Object.entries(tools)) {
    writeFileSync(`${cwd}/bin/${name}`, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  const run = start("bash", [".ci/run"], { cwd, env: { PATH: `${cwd}/bin:${process.env.PATH}` } });
  expect([await run.exited, run.stderr.match(/Install \w+|reached npm/g)]).toEqual([1, said]);
});
