// The script behind npm run dev, here and in the starter. main.test.ts runs it on the real app.
import { once } from "node:events";
import { mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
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
async function dev(program: string, { args = [], folder = "clone", env, prepare }: any = {}) {
  const cwd = copyOfProject(folder, ["scripts"]);
  const manifest = JSON.parse(readFileSync(`${cwd}/package.json`, "utf8"));
  manifest.scripts.dev = manifest.scripts.dev.replace(/ --conditions.*/, " src/main.js");
  writeFileSync(`${cwd}/package.json`, JSON.stringify(manifest));
  for (const watched of ["examples", "app/pages"]) {
    mkdirSync(`${cwd}/src/${watched}`, { recursive: true });
  }
  writeFileSync(`${cwd}/src/main.js`, program);
  prepare?.(cwd);
  const run = startScript("dev", args, { cwd, detached: true, env });
  await until(() => run.stdout, 60_000);
  const save = (file: string, text: string) => {
    mkdirSync(dirname(`${cwd}/${file}`), { recursive: true });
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
    const { run, save } = await dev("process.exit(1)", { folder: `${name}/clone` });
    save("src/main.js", RUNS);
    await until(() => run.stdout.includes("running"));
    save(".env", "A=1");
    await until(() => run.stdout.split("running").length === 3);
    expect(run.stdout).toMatch(/^It has stopped.*\n(Restarting.*\nrunning \n){2}$/);
  },
);

test.each([
  ...["src/a.ts", "src/deep/b.mjs", "src/c.tsx", "src/d.json", ".env"],
  ...["src/examples/a/main.go", "src/examples/a/public/b.txt", "src/app/pages/style.css"],
])("it restarts for %s, and names it", async (file) => {
  const { run, save } = await dev(RUNS);
  save(file, "");
  await until(() => run.stdout.split("running").length === 3);
  expect(run.stdout).toBe(`running \nRestarting, because ${file} has changed\nrunning \n`);
});

test.each([
  ["views", "views/a.ejs", "is there"],
  ["views", "views/deep/a.ejs", "is made later"],
  ["./db/queries/", "db/queries/a.sql", "is there"],
  ["db/queries", "db/queries/a.sql", "is made later"],
  ["../shared", "../shared/a.txt", "is there"],
  ["src/views", "src/views/a.ejs", "is made later"],
  ["schema.sql", "schema.sql", "is there"],
  [".env.local", ".env.local", "is made later"],
])("with --also=%s it restarts for %s, which %s", async (place, file, state) => {
  const prepare = (cwd) => {
    if (state !== "is there") return;
    mkdirSync(dirname(`${cwd}/${file}`), { recursive: true });
    writeFileSync(`${cwd}/${file}`, "");
  };
  const { run, save } = await dev(RUNS, { args: [`--also=${place}`], prepare });
  for (const other of ["views-old/a.ejs", "db/notes.json", "other.json"]) save(other, "");
  await sleep(1000); // so that a restart for one of those would come by itself
  for (const count of [3, 4]) {
    save(file, String(count));
    await until(() => run.stdout.split("running").length === count, 30_000);
  }
  expect(run.stdout).toBe(
    `running \n${`Restarting, because ${file} has changed\nrunning \n`.repeat(2)}`,
  );
});

test("it does not restart for an editor's file, a log, a database, or a folder named .env", async () => {
  const { run, save } = await dev(RUNS, { prepare: (cwd) => mkdirSync(`${cwd}/.env`) });
  const litter = [".DS_Store", "._a.ts", ".#a.ts", "#a.ts#", "a.ts~", ".a.ts.swp"];
  const written = ["app.log", "notes.db", "notes.db-wal", "uploads/a.png", "4913", "a.ts.tmp"];
  for (const name of [...litter, ...written, "examples.log"]) save(`src/${name}`, "");
  for (const name of litter) save(`src/examples/a/${name}`, "");
  save(".env/a.json", "");
  await sleep(1000); // so that a restart for one of those would come by itself
  save("src/a.ts", "");
  await until(() => run.stdout.includes("a.ts has changed\nrunning"));
  expect(run.stdout.match(/Restarting.*/g)).toEqual(["Restarting, because src/a.ts has changed"]);
});

test("a file that cannot be watched does not keep it from starting", async () => {
  const prepare = (cwd) => symlinkSync("loop", `${cwd}/src/loop`);
  const { run } = await dev(RUNS, { prepare });
  await until(() => run.stderr);
  expect([run.stdout, run.stderr]).toEqual(["running \n", expect.stringMatching(/^Cannot watch/)]);
});

test("where a folder sends no events, CHOKIDAR_USEPOLLING helps", async () => {
  const prepare = (cwd) =>
    writeFileSync(
      `${cwd}/no-events.js`,
      `require("node:fs").watch = () => Object.assign(new (require("node:events"))(), { close() {} });
      require("node:module").syncBuiltinESMExports();`,
    );
  const NODE_OPTIONS = "--require ./no-events.js";
  const deaf = await dev(RUNS, { prepare, env: { NODE_OPTIONS } });
  const polling = await dev(RUNS, { prepare, env: { NODE_OPTIONS, CHOKIDAR_USEPOLLING: "1" } });
  for (const { save } of [deaf, polling]) save("src/main.js", `${RUNS} // edited`);
  await until(() => polling.run.stdout.split("running").length === 3);
  expect(deaf.run.stdout).toBe("running \n");
});

test("arguments arrive as they were given", async () => {
  const args = ["--addr", "unix:./a(1).sock", "$HOME; b"];
  expect((await dev(RUNS, { args })).run.stdout).toBe(`running ${args.join("|")}\n`);
});

test("a program that will not stop is killed", async () => {
  const { run, save } = await dev(`${RUNS} for (;;);`);
  save("src/main.js", 'console.log("mended")');
  await until(() => run.stdout.includes("mended"), 40_000);
  expect(run.stdout).toMatch(/^running \nRestarting.*\nmended\n/);
});

test.each([
  [["--also=veiws"], "veiws"],
  [["--also", "veiws"], "veiws"],
  [["--also=src/veiws"], "src/veiws"],
  [["--also=src,scripts"], "src,scripts"],
  [["--also=src/*.js"], "src/*.js"],
  [["--also="], ""],
  [["--also", "--also=src"], ""],
  [["--also"], ""],
])("%j names the place that is not there, and still starts", async (args, place) => {
  const { run } = await dev(RUNS, { args });
  await until(() => run.stderr);
  expect(run.stdout).toBe("running \n");
  expect(run.stderr.split(". ")).toEqual([
    `--also: there is no file or folder "${place}"`,
    expect.any(String),
  ]);
});

test("--also works with a space too", async () => {
  const prepare = (cwd) => mkdirSync(`${cwd}/views`);
  const { run, save } = await dev(RUNS, { args: ["--also", "views", "last"], prepare });
  save("views/a.ejs", "");
  await until(() => run.stdout.split("running last").length === 3);
  expect(run.stderr).toBe("");
});

test("while a debugger has paused the program, a restart says why it waits", async () => {
  const program = `${RUNS} setInterval(() => { debugger; }, 50);`;
  const { run, save } = await dev(program, { args: ["--inspect=127.0.0.1:0"] });
  await until(() => /ws:\S+\n/.test(run.stderr));
  const inspector = new WebSocket(/ws:\S+/.exec(run.stderr)![0]);
  let heard = "";
  await once(
    inspector.on("message", (data: Buffer) => (heard += String(data))),
    "open",
  );
  inspector.send(JSON.stringify({ id: 1, method: "Debugger.enable" }));
  await until(() => heard.includes("Debugger.paused"));

  save("src/main.js", 'console.log("mended")');
  await until(() => /has not stopped yet.*paused debugger/.test(run.stderr));
  expect(run.stdout).not.toContain("mended");
  inspector.close();
  await until(() => run.stdout.includes("mended"));
});

test("it goes on restarting when the reader of its output is gone", async () => {
  const { run, save } = await dev(RUNS);
  run.child.stdout.destroy();
  for (const word of ["first", "second", "third"]) {
    save("src/main.js", `console.error("${word}")`);
    await until(() => run.stderr.includes(word));
  }
  run.child.kill("SIGTERM");
  expect(await run.exited).toBe(0);
});
