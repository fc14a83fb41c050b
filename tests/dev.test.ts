// The script behind npm run dev, here and in the starter. main.test.ts runs it on the real app.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { copyOfProject } from "./support/checkout";
import { read } from "./support/docs";
import { startScript } from "./support/process";
import { sideBySide, until } from "./support/serve";

const test = sideBySide();

const RUNS = `
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => setTimeout(process.exit, 50));
  setInterval(() => {}, 1000);
  console.log("running", process.argv.slice(2).join("|"));`;

/** npm run dev on a small program, once that has printed a line. */
async function dev(program: string, args: string[] = [], folder = "clone") {
  const cwd = copyOfProject(folder, ["scripts"]);
  const manifest = JSON.parse(readFileSync(`${cwd}/package.json`, "utf8"));
  manifest.scripts.dev = manifest.scripts.dev.replace(/ --conditions.*/, " src/main.js");
  writeFileSync(`${cwd}/package.json`, JSON.stringify(manifest));
  mkdirSync(`${cwd}/src`);
  writeFileSync(`${cwd}/src/main.js`, program);
  const run = startScript("dev", args, { cwd, detached: true });
  await until(() => run.stdout, 60_000);
  const save = (file: string, text: string) => {
    writeFileSync(`${cwd}/draft`, text);
    renameSync(`${cwd}/draft`, `${cwd}/${file}`);
  };
  return { run, save };
}

test("the starter has the same script", () => {
  expect(read("starter/scripts/dev.mjs")).toBe(read("scripts/dev.mjs"));
});

test.each([
  ["SIGTERM", "runs", RUNS],
  ["Ctrl-C", "runs", RUNS],
  ["SIGTERM", "has stopped", "process.exit(1)"],
  ["Ctrl-C", "has stopped", "process.exit(1)"],
])("one %s ends it with 0 when the program %s", async (key, _state, program) => {
  const { run } = await dev(program);
  if (key === "SIGTERM") run.child.kill("SIGTERM");
  else process.kill(-run.child.pid!, "SIGINT"); // a terminal signals the whole group
  expect(await run.exited).toBe(0);
});

test.each(["[work]", "coverage", ".hidden"])(
  "it restarts under a folder named %s",
  async (name) => {
    const { run, save } = await dev("process.exit(1)", [], `${name}/clone`);
    save("src/main.js", RUNS);
    await until(() => run.stdout.includes("running"));
    save(".env", "A=1");
    await until(() => run.stdout.split("running").length === 3);
    expect(run.stdout).toMatch(/^It has stopped.*\n(Restarting\nrunning \n){2}$/);
  },
);

test("arguments arrive as they were given", async () => {
  const args = ["--addr", "unix:./a(1).sock", "$HOME; b"];
  expect((await dev(RUNS, args)).run.stdout).toBe(`running ${args.join("|")}\n`);
});

test("a program that will not stop is killed", async () => {
  const { run, save } = await dev(`${RUNS} for (;;);`);
  save("src/main.js", 'console.log("mended")');
  await until(() => run.stdout.includes("mended"), 40_000);
  expect(run.stdout).toMatch(/^running \nRestarting\nmended\n/);
});
