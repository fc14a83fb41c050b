import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import semver from "semver";
import { shellWord } from "../src/app/shell-word";
import { ask, connect, head, parseResponse } from "./support/raw";
import { copyOfProject } from "./support/checkout";
import { read } from "./support/docs";
import { freePort, start, succeed } from "./support/process";
import { FROM_SOURCE } from "./support/program";
import { serve, sideBySide, temporaryFolder, until } from "./support/serve";

const test = sideBySide();

const cli = (args: string[], env = {}) =>
  start(process.execPath, [...FROM_SOURCE, "src/main.ts", ...args], { env });

const ANY_PORT = ["--addr", "127.0.0.1:0"];

test("serves the app on HOST and PORT, and logs each request", async () => {
  const port = await freePort();
  const app = cli([], { HOST: "127.0.0.1", PORT: String(port) });
  await ask(await app.port(), "GET /hello");
  await until(() => app.stdout.includes("GET"));
  expect(app.stdout).toMatch(
    new RegExp(`^Listening on http://127.0.0.1:${port}\nGET /hello 200 6B [\\d.]+ms\n$`),
  );
});

test.each([
  [["--quiet"], {}],
  [[], { ACCESS_LOG: "off" }],
])("serves one example, without the log (%j %j)", async (args, env) => {
  const app = cli(["bookstore", ...ANY_PORT, ...args], { PORT: "overruled", ...env });
  const port = await app.port();
  expect([(await ask(port, "GET /book")).status, (await ask(port, "GET /hello")).status]).toEqual([
    200, 404,
  ]);
  app.child.kill("SIGTERM");
  expect(await app.exited).toBe(0);
  expect(app.stdout).toBe(
    `Starting server on port ${port}....\nListening on http://127.0.0.1:${port}\n`,
  );
});

test.each([
  ["--list", /^home +:8888 .*^stream +:8080/ms],
  ["--help", /^Usage:.*--addr/s],
])("%s", async (flag, text) => {
  const run = cli([flag]);
  expect([await run.exited, run.stdout]).toEqual([0, expect.stringMatching(text)]);
});

async function expectOneLine(run: ReturnType<typeof cli>, cause: string) {
  expect(await run.exited).toBe(1);
  expect(run.stderr).toMatch(/^express-servemux: [^\n]*\n$/);
  expect(run.stderr).toContain(cause);
}

test.each([
  [["constructor"], {}, 'unknown example "constructor"'],
  [["todo", "home"], {}, "one example at a time"],
  [["--port", "1"], {}, "Unknown option '--port'"],
  [["--addr", "3000"], {}, 'bad address "3000"'],
  [["--addr", ""], {}, "--addr"],
  [[], { PORT: "80a" }, 'PORT must be a number from 0 to 65535, not "80a"'],
  [[], { ACCESS_LOG: "maybe" }, "ACCESS_LOG must be on or off"],
  [["explain"], {}, "explain needs a request"],
  [["explain", "/", "src/main.ts"], {}, "write < before src/main.ts"],
  [["init"], {}, "init needs one folder"],
  [["init", "package.json"], {}, "not a directory"],
])("%j %j fails in one line", (args, env, cause) => expectOneLine(cli(args, env), cause));

test("init refuses a folder that is not empty, and touches nothing", async () => {
  const folder = temporaryFolder();
  writeFileSync(`${folder}/.keep`, "");
  await expectOneLine(cli(["init", folder]), "is not empty");
  expect(readdirSync(folder)).toEqual([".keep"]);
});

test.each([
  ["../shop", "../shop"],
  ["my shop", '"my shop"'],
  ["Ann's (1)", `"Ann's (1)"`],
  ["$HOME's `id`", "'$HOME'\\''s `id`'"],
])("%s is one word for a shell, in double quotes where they are enough", async (text, word) => {
  expect([shellWord(text), await succeed("sh", ["-c", `printf %s ${word}`])]).toEqual([word, text]);
});

test("the starter's lock file describes this package, and its tools are this project's", () => {
  const json = (file) => JSON.parse(read(file));
  const { version, dependencies, bin, engines, devDependencies } = json("package.json");
  expect(json("starter/package-lock.json").packages["node_modules/express-servemux"]).toEqual({
    resolved: "file:vendor/express-servemux.tgz",
    ...{ version, dependencies, bin, engines },
  });
  const starter = json("starter/package.json");
  expect(Object.keys(starter.dependencies)).toEqual(["dotenv", "express-servemux"]);
  const { dotenv } = starter.dependencies;
  expect(devDependencies).toMatchObject({ ...starter.devDependencies, dotenv });
});

test.each(["package-lock.json", "starter/package-lock.json"])(
  "each package in %s runs on the oldest Node that engines allows",
  (file) => {
    const { packages } = JSON.parse(read(file));
    const oldest = semver.minVersion(packages[""].engines.node);
    const fits = (name) => semver.satisfies(oldest, packages[name].engines?.node ?? "*");
    expect(Object.keys(packages).filter((name) => !fits(name))).toEqual([]);
  },
);

test("serves on a Unix socket", async () => {
  const path = `${temporaryFolder()}/app.sock`;
  const app = cli(["todo", "--addr", `unix:${path}`]);
  await until(() => app.stdout, 60_000);
  app.child.kill("SIGTERM");
  expect([await app.exited, app.stdout, existsSync(path)]).toEqual([
    0,
    `Listening on unix:${path}\n`,
    false,
  ]);
});

test("a busy port fails in one line", async () => {
  const { port } = await serve(() => {});
  await expectOneLine(
    cli(["--addr", `127.0.0.1:${port}`]),
    `127.0.0.1:${port}: address already in use; stop the server that has it`,
  );
});

test.each(["SIGTERM", "SIGINT"] as const)("%s lets a running request finish", async (signal) => {
  const app = cli(["stream", ...ANY_PORT]);
  const client = connect(await app.port());
  client.socket.write(head("GET /ticks"));
  await until(() => client.received);
  app.child.kill(signal);
  await until(() => client.received.includes("tick 2"));
  app.child.kill(signal);
  expect([parseResponse(await client.closed).complete, await app.exited]).toEqual([true, 0]);
});

test("a stop waits for a slow reader of stderr", async () => {
  const app = cli(["recover", ...ANY_PORT]);
  const port = await app.port();
  app.child.stderr.pause();
  const client = connect(port);
  client.socket.write(head("GET /panic").repeat(8000) + head("GET /", "Connection: close"));
  await client.closed;
  app.child.kill("SIGTERM");
  await until(async () => (await ask(port, "GET /")).status === 0);
  await sleep(300); // time enough to exit, for an app that does not wait
  app.child.stderr.resume();
  expect([await app.exited, app.stderr.match(/^panic/gm)?.length]).toEqual([0, 8000]);
});

test.each(["start", "dev"])("SIGTERM to npm run %s reaches the server", async (script) => {
  const app = start("npm", [
    "run",
    script,
    "--",
    "todo",
    "--addr",
    `127.0.0.1:${await freePort()}`,
  ]);
  const port = await app.port();
  app.child.kill("SIGTERM");
  expect([await app.exited, (await ask(port, "GET /todo")).status]).toEqual([0, 0]);
});

test("npm run dev restarts on each edit, however it is saved, and Ctrl-C stops it", async () => {
  const cwd = copyOfProject("clone", ["src", "scripts"]);
  const addr = ["--addr", `127.0.0.1:${await freePort()}`];
  const app = start("npm", ["run", "dev", "--", "todo", ...addr], { cwd, detached: true });
  const port = await app.port();
  const file = `${cwd}/src/examples/todo/main.ts`;
  const source = readFileSync(file, "utf8");
  for (const text of ["renamed", "renamed again", "edited"]) {
    const draft = text === "edited" ? file : `${cwd}/draft`;
    writeFileSync(draft, source.replace("hey", text));
    renameSync(draft, file);
    await until(async () => String((await ask(port, "GET /todo")).body) === `${text}\n`, 60_000);
  }
  process.kill(-app.child.pid!, "SIGINT"); // a terminal signals the whole group
  await app.exited;
  expect((await ask(port, "GET /todo")).status).toBe(0);
}, 240_000);

test("npm run example says where it listens, and what to do about a taken port", async () => {
  const cwd = copyOfProject("clone", ["src"]);
  const [port, file] = [await freePort(), "src/examples/gophers/main.ts"];
  const source = readFileSync(`${cwd}/${file}`, "utf8");
  writeFileSync(`${cwd}/${file}`, source.replace('":3000"', `"127.0.0.1:${port}"`));
  const run = () => start("npm", ["run", "--silent", "example", file], { cwd });
  const first = run();
  await until(() => first.stderr, 60_000);
  const second = run();
  expect([await second.exited, second.stderr, first.stderr]).toEqual([
    1,
    `Port ${port} is taken. Stop the server that has it, or change addr in ${file}\n`,
    `Listening on http://127.0.0.1:${port}\n`,
  ]);
  first.child.kill("SIGTERM");
  await first.exited;
}, 120_000);

test("npm test leaves out the system tests, whatever the clone is called", async () => {
  const parts = ["jest.config.js", "src", "tests/main.test.ts", "tests/system"];
  const cwd = copyOfProject("express-servemux (1) [a+b]", [...parts, "tests/support/register.js"]);
  const listed = await succeed("npm", ["test", "--", "--listTests"], { cwd });
  expect(listed).toContain("tests/main.test.ts");
  expect(listed).not.toContain("tests/system");
});

test("a closed stdout does not end the app", async () => {
  const app = cli(ANY_PORT);
  const port = await app.port();
  app.child.stdout.destroy();
  for (let i = 0; i < 5; i++) {
    expect((await ask(port, "GET /examples/call-counter/hello")).status).toBe(200);
    await sleep(30);
  }
  app.child.kill("SIGTERM");
  expect([await app.exited, app.stderr]).toEqual([0, ""]);
});

test("no line of the log is lost at shutdown, though its reader is behind", async () => {
  const app = cli(ANY_PORT);
  const port = await app.port();
  app.child.stdout.pause();
  for (let i = 0; i < 100; i++) await ask(port, `GET /${"x".repeat(10_000)}`);
  app.child.kill("SIGTERM");
  await sleep(300).then(() => app.child.stdout.resume());
  expect([await app.exited, app.stdout.match(/^GET .*ms$/gm)?.length]).toEqual([0, 100]);
});

test("a request that never ends is cut", async () => {
  const app = cli(["echo", ...ANY_PORT]);
  const client = connect(await app.port());
  client.socket.write(head("POST /json", "Content-Length: 9", "Expect: 100-continue"));
  await until(() => client.received);
  app.child.kill("SIGTERM");
  expect([await app.exited, app.stderr]).toEqual([
    0,
    expect.stringContaining("still running after 5 s"),
  ]);
});

test("explain takes patterns as arguments or from stdin", async () => {
  const given = cli(["explain", "GET", "/blog", "/", "GET /blog/"]);
  const piped = cli(["explain", "get /blog"]);
  piped.child.stdin.end(Buffer.from('\ufeff/\r\n"GET /blog/"\r\n', "utf16le"));
  expect([await given.exited, await piped.exited]).toEqual([0, 0]);
  expect(given.stdout).toMatch(
    /^GET \/blog -> 307.*Location: \/blog\/.*200 OK\n {2}Winner: GET \/blog\//s,
  );
  expect(piped.stdout).toBe(given.stdout);
});

test("explain fails on a bad pattern", async () => {
  const run = cli(["explain", "/", "/", "/{x"]);
  expect([await run.exited, run.stderr]).toEqual([1, expect.stringMatching(/^Line 2: malformed/)]);
});

test("explain reads a program and a curl line, and keeps its first line and its winner", async () => {
  const program = read("src/examples/auth/main.go");
  const line = "curl -i \\\n  localhost:3000/examples/auth/me";
  const [piped, given] = [cli(["explain", line]), cli(["explain", line, program])];
  piped.child.stdin.end(program);
  expect([await piped.exited, await given.exited, given.stdout]).toEqual([0, 0, piped.stdout]);
  expect(piped.stdout).toMatch(
    /^GET http:\/\/localhost:3000\/me -> 200 OK\n {2}Winner: GET \/me\n.*decides the status.*Line 42: GET \/me\n$/s,
  );
  expect(piped.stderr).toContain('"/examples/auth" was dropped');
});

test("with a line that explain cannot read, stdout is empty, and the text stays text", async () => {
  const run = cli(["explain", "/", 'app.get("/\x1b[2J", h);', 'app.all("/\x1bc", h);']);
  expect([await run.exited, run.stdout]).toEqual([1, ""]);
  expect(run.stderr).toMatch(/^Line 1: .*\\u001b\[2J.*Line 2: \/\\u001bc\n$/s);
  expect(run.stderr).not.toContain("\x1b");
});

test("explain prints each mux's winner, what was not read, and whose verdict it is", async () => {
  const program = `api := chi.NewRouter()\napi.Get("/teas", list)\nmux := http.NewServeMux()
    mux.Handle("/v1/", http.StripPrefix("/v1", api))\nusers.Register(mux)`;
  const run = cli(["explain", "/v1/teas", program]);
  expect([await run.exited, run.stderr]).toEqual([0, ""]);
  expect(run.stdout.match(/^.* -> .*|Winner: .*|Line 5.*|translated from \w+/gm)).toEqual([
    "GET /v1/teas -> 200 OK",
    "Winner: /v1/",
    "Winner: GET /teas",
    "translated from chi",
    "Line 5 was not read, and may add routes: users.Register(mux)",
  ]);
});

test("explain takes 1 MiB, and refuses more without waiting for its end", async () => {
  const [whole, endless] = [cli(["explain", "/a"]), cli(["explain", "/a"])];
  whole.child.stdin.end('mux.handle("/a", h);\n'.padEnd(2 ** 20, "f(x);\n\n\n\n\n\n"));
  endless.child.stdin.on("error", () => {}).write("#".repeat(2 ** 20 + 1));
  expect([await whole.exited, whole.stdout]).toEqual([0, expect.stringContaining("Winner: /a")]);
  await expectOneLine(endless, "at most 1 MiB");
});
