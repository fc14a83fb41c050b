// A copy of the project whose examples a learner has edited.
import { readFileSync, writeFileSync } from "node:fs";
import { copyOfProject } from "./checkout";
import { startScript } from "./process";
import { ask } from "./raw";

/** An example's name, and what to replace in its main.ts. */
export type Edit = [name: string, from: string | RegExp, to: string, ...more: unknown[]];

export function editedProject(edits: Edit[]) {
  const forJest = [
    "jest.config.js",
    "tests/tsconfig.json",
    "tests/support/register.js",
    "tests/support/compiled.js",
  ];
  const cwd = copyOfProject("clone", ["src", "scripts", ...forJest]);
  for (const [name, from, to] of edits) {
    const file = `${cwd}/src/examples/${name}/main.ts`;
    const [comment, code] = readFileSync(file, "utf8").split(/(?=^import)(.*)/ms);
    const changed = code.replace(from, () => to);
    if (changed === code) throw new Error(`the edit changes nothing in ${name}`);
    writeFileSync(file, comment + changed);
  }
  return cwd;
}

/** The app under npm run dev, or another script. `get` gives the text of an answer. */
export async function runDev(cwd: string, { script = "dev", addr = "127.0.0.1:0", env = {} } = {}) {
  const NODE_OPTIONS = `--require ${JSON.stringify(`${__dirname}/unedited.js`)}`;
  const run = startScript(script, ["--addr", addr], { cwd, env: { NODE_OPTIONS, ...env } });
  const port = await run.port();
  return { run, port, get: async (path: string) => String((await ask(port, `GET ${path}`)).body) };
}
