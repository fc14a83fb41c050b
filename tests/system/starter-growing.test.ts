// The hour after the first: one project from init, changed in the ways that people change it.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import { ServeMux } from "../../src";
import { blocksIn, read } from "../support/docs";
import { binaryOf } from "../support/node-versions";
import { freePort, ROOT, start, startScript } from "../support/process";
import { ALL_PASSED, newClone, runningRequest, sh } from "../support/project";
import { ask, connect, head } from "../support/raw";
import { afterTest, temporaryFolder, until } from "../support/serve";

jest.setTimeout(20 * 60_000);

const folder = fs.mkdtempSync(`${tmpdir()}/servemux-`);
const cwd = `${folder}/shop`;
afterAll(() => fs.rmSync(folder, { recursive: true }));

/** The pieces of code in a row of the table in RECIPES.md. */
function recipe(row: string) {
  const line = read("starter/RECIPES.md").split(`\n| ${row}`)[1].split("\n")[0];
  return [...line.split("|")[1].matchAll(/`(.*?)`/g)].map(([, code]) => code);
}
const ALL_CHECKS = "npm run typecheck; npm run lint; npm run build; npm test";
const [INSTALL_CORS, IMPORT_CORS, USE_CORS] = recipe("CORS");

beforeAll(async () => {
  await sh("npm start -- init ../shop", await newClone(folder));
  const packages =
    "uuid@13 jose@6 file-type@21 @octokit/webhooks@14 http-errors @types/http-errors";
  const [[zod], [pino]] = [recipe("A check of a body"), recipe("A JSON log")];
  await sh(`npm install ${packages}; ${INSTALL_CORS}; ${zod}; ${pino}`, cwd);
});

/** The blocks of code, and the pieces of code in the text, under a heading of RECIPES.md. */
function section(heading: string) {
  const text = read("starter/RECIPES.md").split(`\n## ${heading}\n`)[1].split("\n#")[0];
  const blocks = blocksIn("starter/RECIPES.md", "ts").filter((block) => block.heading === heading);
  const pieces = text.replace(/```.*?```/gs, "").match(/(?<=^| )`.*?`/g)!;
  return { blocks: blocks.map(({ code }) => code), pieces: pieces.map((one) => one.slice(1, -1)) };
}

/** Changes or makes a file, for the length of the test. */
function change(file: string, edit: string | ((text: string) => string)) {
  const path = `${cwd}/${file}`;
  const before = fs.existsSync(path) ? fs.readFileSync(path, "utf8") : undefined;
  const after = typeof edit === "string" ? edit : edit(before!);
  expect(after).not.toBe(before);
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, after);
  afterTest(() => (before === undefined ? fs.rmSync(path) : fs.writeFileSync(path, before)));
}

const addRoutes = (imports: string, lines: string) =>
  change("src/routes.ts", (text) => imports + text.replace("return mux;", `${lines}\nreturn mux;`));

/** Puts a line above the last USER line. */
const addToDockerfile = (line: string) =>
  change("Dockerfile", (text) => text.replace(/USER node\nEXPOSE/, `${line}\n$&`));

const run = (script: string, env = {}, ...args: string[]) =>
  startScript(script, args, { cwd, env });

async function serving(script: string, ...args: string[]) {
  const service = run(script, { PORT: String(await freePort()) }, ...args);
  const port = await service.port();
  return { service, port, api: request(`http://127.0.0.1:${port}`) };
}

test("with a timer that never ends, it still restarts, and exits at Ctrl-C and SIGTERM", async () => {
  change("src/main.ts", (text) => `${text}setInterval(() => {}, 1000);`);
  change("src/store.ts", (text) => `${text}process.on("exit", (code) => console.log({ code }));`);
  const { service: dev, port } = await serving("dev");
  change("src/routes.ts", (text) => text.replace('"ok"', '"edited"'));
  await until(async () => (await ask(port, "GET /health")).body.includes("edited"), 60_000);
  dev.child.kill("SIGINT");
  // A process that dev had to kill would print no code.
  expect([await dev.exited, dev.stdout.match(/code: .*0/g)?.length]).toEqual([0, 2]);

  await sh("npm run build", cwd);
  const { service } = await serving("start");
  service.child.kill("SIGTERM");
  expect(await service.exited).toBe(0);
});

test("packages that are only ES modules work in dev, in the build and in the tests", async () => {
  addRoutes(
    `import { v4 } from "uuid";
    import { base64url } from "jose";
    import { supportedExtensions } from "file-type";`,
    `const all = [v4().length, base64url.encode("a"), supportedExtensions.has("png")];
    mux.handleFunc("GET /esm", (w) => writeJSON(w, 200, all));`,
  );
  expect(await sh(ALL_CHECKS, cwd)).toMatch(ALL_PASSED);
  for (const script of ["dev", "start"]) {
    await (await serving(script)).api.get("/esm").expect(200, [36, "YQ", true]);
  }
});

test("so do packages that have only an import entry, or depend on one", async () => {
  const [code, , load] = recipe("A package that is only");
  const inner = '"@octokit/webhooks-methods"';
  addRoutes(
    'import { Webhooks } from "@octokit/webhooks";',
    `mux.handleFunc("/sign", async (w) => {
      const { verify } = ${load.replace("name", inner)};
      writeJSON(w, 200, [await verify("a", "b", await new Webhooks({ secret: "a" }).sign("b"))]);
    });`,
  );
  change(
    "src/routes.test.ts",
    (text) => `${text}test("sign", () => newService().api.get("/sign").expect(200, [true]));`,
  );
  expect(await sh(ALL_CHECKS, cwd)).toMatch(ALL_PASSED);
  for (const script of ["dev", "start"]) {
    await (await serving(script)).api.get("/sign").expect(200, [true]);
  }
  await expect(sh(`node -e 'require(${inner})'`, cwd)).rejects.toThrow(code);
});

test("an import means one's own TypeScript, and a package's JavaScript, everywhere", async () => {
  fs.mkdirSync(`${cwd}/node_modules/both`);
  change("node_modules/both/index.js", 'exports.from = "package";');
  change("node_modules/both/index.ts", 'export const from: string = "its source";');
  change("src/limits.ts", 'export const from = "code";');
  change("src/limits.json", '{ "from": "JSON" }');
  change("src/limits.js", 'exports.from = "left over";');
  addRoutes(
    'import { from } from "./limits"; import data from "./limits.json";',
    'mux.handleFunc("/from", (w) => writeJSON(w, 200, [from, data.from, require("both").from]));',
  );
  const wanted = ["code", "JSON", "package"];
  const check = `test("from", () => newService().api.get("/from").expect(200, ${JSON.stringify(wanted)}));`;
  change("src/routes.test.ts", (text) => text + check);
  expect(await sh("npm run build; npm test", cwd)).toMatch(ALL_PASSED);
  for (const script of ["dev", "start"]) {
    await (await serving(script)).api.get("/from").expect(200, wanted);
  }
});

test("an alias from paths passes the checks, and Node cannot find it", async () => {
  change("tsconfig.json", (text) =>
    text.replace('"strict"', '"paths": { "@/*": ["./src/*"] }, $&'),
  );
  change("src/routes.ts", (text) => text.replace('"./json"', '"@/json"'));
  await sh("npm run typecheck; npm run build", cwd);
  await expect(sh("npm start", cwd)).rejects.toThrow("Cannot find module '@/json'");
});

test("a test can replace a package that uses import.meta", async () => {
  fs.mkdirSync(`${cwd}/node_modules/meta`);
  change("node_modules/meta/package.json", '{ "type": "module", "exports": "./index.js" }');
  change("node_modules/meta/index.js", "export const url = import.meta.url;");
  const lines = 'import { url } from "meta"; test("url", () => expect(url).toBe("mock"));';
  change("src/meta.test.ts", `${lines} jest.mock("meta", () => ({ url: "mock" }));`);
  expect(await sh("npm test -- meta", cwd)).toContain("1 passed");
});

test("Jest gets a CommonJS package as it is, unless that calls import()", async () => {
  fs.mkdirSync(`${cwd}/node_modules/sloppy`);
  change("node_modules/sloppy/index.js", "exports.isStrict = (function () { return !this; })();");
  change("node_modules/sloppy/lazy.js", 'exports.load = () => import ("uuid");');
  change(
    "src/sloppy.test.ts",
    `test("mode", () => expect(require("sloppy").isStrict).toBe(false));
    test("import", async () => expect((await require("sloppy/lazy").load()).v4()).toHaveLength(36));`,
  );
  expect(await sh("npm test -- sloppy", cwd)).toContain("2 passed");
});

test.each(["/s/node_modules/a/i.js", "C:\\s\\node_modules\\a\\i.mjs"])(
  "Jest takes %s for a package",
  async (file) => {
    const [{ transform }] = JSON.parse(await sh("npx jest --showConfig", cwd)).configs;
    const [, transformer] = transform.find(([pattern]) => new RegExp(pattern).test(file));
    expect(transformer).toMatch(/jest-transformer\.js$/);
  },
);

test("Jest compiles a package again after a change to tsconfig.json", async () => {
  fs.mkdirSync(`${cwd}/node_modules/modern`);
  change("node_modules/modern/index.js", "export const first = (list) => list?.[0];");
  change("src/modern.test.ts", 'test("a", () => console.log(String(require("modern").first)));');
  expect(await sh("npm test -- modern", cwd)).toContain("list?.[0]");
  change("tsconfig.json", (text) => text.replace('"target": "es2023"', '"target": "es2019"'));
  expect(await sh("npm test -- modern", cwd)).toContain("list === null");
});

test("a test gets the settings in .env if it imports them first", async () => {
  const [, line] = recipe("A setting in a test");
  change(".env", "WORD=set\n");
  change("src/needy.ts", 'export const word = process.env.WORD ?? "unset";');
  const lines = (word) =>
    `import { word } from "./needy"; test("word", () => expect(word).toBe("${word}"));`;
  change("src/needy-without.test.ts", lines("unset"));
  change("src/needy-with.test.ts", `${line}\n${lines("set")}`);
  expect(await sh("npm test -- needy", cwd)).toMatch(/Tests: +2 passed, 2 total/);
});

test("a slip at start-up prints its stack, which points at the TypeScript", async () => {
  addRoutes("", 'mux.handleFunc("GET /health", () => {});');
  const dev = run("dev");
  await until(() => dev.stdout.includes("It has stopped"), 60_000);
  await sh("npm run build", cwd);
  const built = run("start");
  expect(await built.exited).toBe(1);
  for (const { stderr } of [dev, built]) {
    expect(stderr).toMatch(/conflicts with.*\n +at routes \(\S+src\/routes\.ts:\d+/s);
  }
});

test("typecheck reads the tests too, and the build leaves them out", async () => {
  change("src/routes.test.ts", (text) => `${text}const slip: number = "1";`);
  await expect(sh("npm run typecheck", cwd)).rejects.toThrow("routes.test.ts");
  await sh("npm run build", cwd);
  expect(fs.readdirSync(`${cwd}/dist`).filter((file) => file.includes("test"))).toEqual([]);
});

test("a test runs wherever it is, is type-checked, and stays out of the build", async () => {
  const inSource = ["src/sum.spec.ts", "src/__tests__/sum.ts", "src/deep/test.ts"];
  const files = ["tests/sum.test.ts", "__tests__/sum.ts", "sum.test.ts", ...inSource];
  const fails = 'test("sum", () => expect((1 + 1) satisfies string).toBe(3));\nexport {};';
  for (const file of [...files, "vendor/a.test.ts"]) change(file, fails);
  await sh("rm -rf dist; npm run build", cwd);
  expect(await sh("find dist -name '*sum*' -o -name '*test*'", cwd)).toBe("");

  change("dist/a.test.js", 'test("built", () => {});');
  const ran = await sh("npm test || true", cwd);
  expect(ran).toContain("6 failed, 1 passed, 7 total");
  const checked = await sh("npm run typecheck || true", cwd);
  expect(checked.match(/^\S+(?=\(1,)/gm)?.sort()).toEqual(files.sort());
});

test("lint finds a wrapper that does not wait, and passes those that do", async () => {
  const wrappers = (lead: string) => `import * as http from "express-servemux";
    export const a = (h: http.HandlerFunc): http.HandlerFunc => async (w, r) => { ${lead} h(w, r); };
    export const b = (h?: http.HandlerFunc<"id">): http.HandlerFunc => async (w, r) => { ${lead} h?.(w, r); };
    export const c = (h: http.Handler): http.HandlerFunc => async (w, r) => { ${lead} h.serveHTTP(w, r); };
    export const d: http.HandlerFunc = (w, r) => { http.notFound(w, r); JSON.parse("1"); };`;
  change("src/returns.ts", wrappers("return"));
  change("tests/awaits.ts", wrappers("await"));
  await sh("npm run lint", cwd);
  change("src/forgets.ts", wrappers(""));
  await expect(sh("npm run lint", cwd)).rejects.toThrow(
    /forgets\.ts\n +2:.*Return or await.*\n +3:.*Return or await.*\n +4:.*no-floating-promises\n\n/,
  );
});

test.each([
  ["a promise as a condition", 'if (!isRight("1")) throw new Error("no");', "no-misused-promises"],
  [
    "an async forEach",
    '["a"].forEach(async (pin) => { await isRight(pin); });',
    "no-misused-promises",
  ],
  [
    "an async handler for Go's type",
    "inGo(async (w, r) => { await r.json(); });",
    "no-misused-promises",
  ],
  ["a request with no await", 'request("a").get("/health").expect(500);', "no-floating-promises"],
  [
    "supertest's older form",
    'request("a").get("/health").expect(200, () => {});',
    "no-floating-promises",
  ],
])("lint finds %s, and passes the right forms beside it", async (_name, slip, rule) => {
  change(
    "src/slip.ts",
    `import * as http from "express-servemux";
    import request from "supertest";
    const isRight = async (pin: string) => pin === "1";
    const inGo = (h: (w: http.ResponseWriter, r: http.Request) => void) => h;
    ${slip}
    http.handleFunc("/", async (w, r) => {
      if (!(await isRight(await r.text()))) return w.writeHeader(403);
      await Promise.all(["a"].map(async (pin) => isRight(pin)));
      await request("a").get("/health").expect(200);
    });`,
  );
  await expect(sh("npm run lint", cwd)).rejects.toThrow(
    new RegExp(`slip\\.ts\n +5:.*${rule}\n\n.* 1 problem`),
  );
});

test("lint looks only at the project's TypeScript", async () => {
  const library = "// eslint-disable-next-line import/no-cycle\nexport {};";
  for (const file of ["public/a.js", "public/a.d.ts", "assets/a.mjs"]) change(file, library);
  expect(await sh("npm run --silent lint", cwd)).toBe("");
});

test("a build leaves nothing of an earlier one", async () => {
  addRoutes('import { word } from "./word";', 'mux.handleFunc("/word", (w) => w.write(word));');
  await sh(`echo 'export const word = "old";' > src/word.ts; npm run build; rm src/word.ts`, cwd);
  change("src/word/index.ts", 'export const word = "new";');
  await sh("npm run build", cwd);
  await (await serving("start")).api.get("/word").expect(200, "new");
});

test("a mock stays out of the build, and Jest does not look into dist", async () => {
  change("src/mail.ts", 'export const from = "real";');
  change("src/__mocks__/mail.ts", 'export const from = "mock";');
  change(
    "src/mail.test.ts",
    'import { from } from "./mail"; jest.mock("./mail"); test("a", () => expect(from).toBe("mock"));',
  );
  expect(await sh("npm run --silent build; find dist -name '*mock*'", cwd)).toBe("");
  change("dist/__mocks__/mail.js", "");
  const ran = await sh("npm test -- mail", cwd);
  expect([ran.includes("1 passed"), ran.includes("duplicate")]).toEqual([true, false]);
});

test.each(["./report", "./report.js"])("await import(%j) fails under dev", async (name) => {
  change("src/report.ts", "export const report = 1;");
  addRoutes("", `mux.handleFunc("/r", async (w) => writeJSON(w, 200, await import("${name}")));`);
  const { service, api } = await serving("dev");
  await api.get("/r").expect(500);
  await until(() => service.stderr.includes("ERR_MODULE_NOT_FOUND"));
});

test.each(["dev", "start"])("%s reads .env, and the real environment wins", async (script) => {
  const [inFile, real] = [await freePort(), await freePort()];
  change(".env", `\ufeffPORT=${inFile}\r\nWORD="from the file"\r\n`);
  change("src/store.ts", (text) => `${text}console.log(process.env.WORD);`);
  await sh("npm run build", cwd);
  const [plain, overruled] = [undefined, String(real)].map((PORT) => run(script, { PORT }));
  expect([await plain.port(), await overruled.port()]).toEqual([inFile, real]);
  expect(plain.stdout).toMatch(/^from the file\n/);
});

describe.each(["20", "22", "24", "26"])("on Node %s", (version) => {
  beforeAll(() => sh("npm run build", cwd));

  /** What the service makes of a .env with these bytes, or of a folder with that name. */
  async function settingsFrom(content: string | Buffer | undefined) {
    const place = temporaryFolder();
    if (content === undefined) fs.mkdirSync(`${place}/.env`);
    else fs.writeFileSync(`${place}/.env`, content);
    const print = "console.log(JSON.stringify(['A', 'B', 'C'].map((name) => process.env[name])))";
    const node = start(binaryOf(version), ["-r", `${cwd}/dist/env.js`, "-e", print], {
      cwd: place,
    });
    return (await node.exited) === 0 ? JSON.parse(node.stdout) : node.stderr;
  }

  const CLEAN = 'A=\nB=2\nC="é #"\n';
  const utf16 = (text: string) => Buffer.from(text.replaceAll("\n", "\r\n"), "utf16le");

  test.each<[string, string | Buffer]>([
    ["nothing odd", CLEAN],
    ["a space for a value", CLEAN.replace("A=", "A= ")],
    ["a line with only a space", CLEAN.replace("\n", "\n \n")],
    ["blanks everywhere", ' A =\t\n\t\n  # note\n  B = 2 \nexport C= "é #" # note'],
    ["a line that is no setting", CLEAN.replace("\n", "\nnote\n")],
    [
      "a comment in an old code page",
      Buffer.concat([Buffer.from("# é\n", "latin1"), Buffer.from(CLEAN)]),
    ],
    ["UTF-16", utf16(`\ufeff${CLEAN}`)],
    ["UTF-16, big-endian", utf16(`\ufeff${CLEAN}`).swap16()],
  ])("a .env with %s is read whole", async (_name, content) => {
    expect(await settingsFrom(content)).toEqual(["", "2", "é #"]);
  });

  test.each([
    ["UTF-16 added to UTF-8", Buffer.concat([Buffer.from("A=1\n"), utf16("B=2\n")])],
    ["a value in an old code page", Buffer.from(CLEAN, "latin1")],
  ])("a .env with %s is refused", async (_name, content) => {
    expect(await settingsFrom(content)).toContain(".env has an unknown or mixed encoding. Save it");
  });

  test("a # in a value needs quotes", async () => {
    expect(await settingsFrom("A=a#b\nB='a#b'\nC=\"a#b\"")).toEqual(["a", "a#b", "a#b"]);
  });

  test("a folder named .env, and an empty file, are passed over", async () => {
    for (const content of [undefined, ""]) {
      expect(await settingsFrom(content)).toEqual([null, null, null]);
    }
  });
});

test.each(["20", "24"])(
  "on Node %s, a client that leaves a waiting handler is cut",
  async (version) => {
    addRoutes(
      'import { setTimeout as sleep } from "node:timers/promises";',
      `mux.handleFunc("/wait", async (w, r) => {
      console.log("waiting");
      await sleep(60_000, null, { signal: r.context().signal });
    });`,
    );
    await sh("npm run build", cwd);
    const service = start(binaryOf(version), ["dist/main.js"], { cwd, env: { PORT: "0" } });
    const client = connect(await service.port());
    client.socket.write(head("GET /wait"));
    await until(() => service.stdout.includes("waiting"));
    client.socket.destroy();
    await until(() => service.stdout.includes("GET /wait"));
    expect([service.stdout, service.stderr]).toEqual([
      expect.stringContaining("GET /wait cut "),
      "",
    ]);
  },
);

test.each(["stdout", "stderr"] as const)("a stop waits for a slow reader of %s", async (name) => {
  const print = `for (let i = 0; i < 5000; i++) process.${name}.write("x".repeat(200) + "\\n");`;
  addRoutes("", `mux.handleFunc("/noisy", () => { ${print} });`);
  await sh("npm run build", cwd);
  const { service, api, port } = await serving("start");
  service.child[name].pause();
  await api.get("/noisy").expect(200);
  service.child.kill("SIGTERM");
  await until(async () => (await ask(port, "GET /health")).status === 0);
  await sleep(1000); // time enough to exit, for a service that does not wait
  service.child[name].resume();
  expect([await service.exited, service[name].match(/^x{200}$/gm)?.length]).toEqual([0, 5000]);
});

test.each(["stdout", "stderr"] as const)("a stop ends though nobody reads %s", async (name) => {
  addRoutes("", `mux.handleFunc("/noisy", () => void process.${name}.write("x".repeat(2 ** 20)));`);
  await sh("npm run build", cwd);
  const { service, api } = await serving("start");
  service.child[name].pause();
  await api.get("/noisy").expect(200);
  service.child.kill("SIGTERM");
  await until(() => service.child.exitCode !== null, 60_000);
  service.child[name].resume();
  expect(await service.exited).toBe(0);
});

test.each([
  ["stdout", "log"],
  ["stderr", "error"],
] as const)("the program's own output on %s has no limit", async (name, method) => {
  const print = `for (let i = 0; i < 60_000; i++) console.${method}("x".repeat(150));`;
  addRoutes("", `mux.handleFunc("/export", () => { ${print} });`);
  await sh("npm run build", cwd);
  const { service, api } = await serving("start");
  service.child[name].pause();
  await api.get("/export").expect(200);
  service.child[name].resume();
  service.child.kill("SIGTERM");
  expect([await service.exited, service[name].match(/^x{150}$/gm)?.length]).toEqual([0, 60_000]);
});

/** How many lines match, and how many more the log says that it has dropped. */
function accountOf(log: string, line: RegExp) {
  const dropped = [...log.matchAll(/Dropped (\d+) lines/g)].map(([, count]) => Number(count));
  return { printed: log.match(line)?.length ?? 0, dropped: dropped.reduce((a, b) => a + b, 0) };
}

describe.each(["while it runs", "at a stop"])("a reader that catches up %s", (when) => {
  test.each([
    ["stdout", "/missing", /^GET \/missing/gm],
    ["stderr", "/throws", /^GET \/throws.*boom/gm],
    ["stderr", "/late", /^GET \/late.*dropped a write/gm],
  ] as const)("is told how many lines of %s were dropped, for %s", async (name, path, line) => {
    addRoutes(
      "",
      `mux.handleFunc("/throws/", () => { throw new Error("boom"); });
      mux.handleFunc("/late/", (w) => void setImmediate(() => w.write("a")));`,
    );
    await sh("npm run build", cwd);
    const { service, api } = await serving("start");
    service.child[name].pause();
    for (let i = 0; i < 200; i++) await api.get(`${path}/${"x".repeat(50_000)}`);
    await api.get("/health").expect(200);
    if (when === "at a stop") service.child.kill("SIGTERM");
    service.child[name].resume();
    await until(() => service[name].includes("Dropped"));

    const { printed, dropped } = accountOf(service[name], line);
    expect(printed + dropped).toBe(name === "stdout" ? 201 : 200);
    expect(printed * 50_000).toBeGreaterThan(4e6);
    expect(printed * 50_000).toBeLessThan(6e6);
  });
});

test("a stop does not fail if the reader of stderr is gone", async () => {
  await sh("npm run build", cwd);
  const { service } = await serving("start");
  service.child.stderr.destroy();
  service.child.kill("SIGTERM");
  expect(await service.exited).toBe(0);
});

test.each(["dev", "start"])("%s goes on when the reader of its log is gone", async (script) => {
  addRoutes("", 'mux.handleFunc("/boom", () => { throw new Error("boom"); });');
  await sh("npm run build", cwd);
  const { service, api, port } = await serving(script);
  service.child.stdout.destroy();
  service.child.stderr.destroy();
  for (let i = 0; i < 5; i++) await api.get("/boom").expect(500);
  const finish = await runningRequest(port);
  service.child.kill("SIGTERM");
  await until(async () => (await ask(port, "GET /health")).status === 0);
  expect([await finish(), await service.exited]).toEqual([201, 0]);
});

test("Ctrl-C on npm start | tee log lets the running requests finish", async () => {
  await sh("npm run build", cwd);
  const pipeline = start("bash", ["-c", `npm start | tee ${temporaryFolder()}/log`], {
    cwd,
    env: { PORT: "0" },
    detached: true,
  });
  const port = await pipeline.port();
  const running = await Promise.all([1, 2, 3, 4].map(() => runningRequest(port)));
  process.kill(-pipeline.child.pid!, "SIGINT"); // a terminal signals the whole group
  await until(async () => (await ask(port, "GET /health")).status === 0);
  for (const finish of running) expect(await finish()).toBe(201);
  await pipeline.exited;
});

const BOUND =
  'mux.handleFunc("/bound", (w, r) => writeJSON(w, 200, r.express.req.socket.server.address()));';

test("it listens on more than localhost, and a timeout's 503 is not JSON", async () => {
  addRoutes(
    'import { HandlerFunc, timeoutHandler } from "express-servemux";',
    `mux.handle("/slow", timeoutHandler(HandlerFunc(() => new Promise(() => {})), 1, "late"));
    ${BOUND}`,
  );
  const { api } = await serving("dev");
  await api.get("/slow").expect(503, "late");
  expect(["::", "0.0.0.0"]).toContain((await api.get("/bound")).body.address);
});

async function expectHost(HOST: string, address: string) {
  const service = run("dev", { HOST, PORT: String(await freePort()) });
  await service.port();
  const [url] = /http:[^\s"]+/.exec(service.stdout)!;
  expect((await request(url).get("/bound")).body.address).toBe(address);
}

test.each([
  ["127.0.0.1", "127.0.0.1"],
  [" localhost ", "127.0.0.1"],
  ["::ffff:127.0.0.1", "::ffff:127.0.0.1"],
  ["[::ffff:127.0.0.1]", "::ffff:127.0.0.1"],
])("with HOST=%j it listens there alone", async (HOST, address) => {
  addRoutes("", BOUND);
  await expectHost(HOST, address);
});

test("a group behind a login works in dev, in the tests, after the build and in Compose", async () => {
  const { blocks, pieces } = section("A group behind a login");
  const [file, , strip, login, , setting, , envFile] = pieces;
  change(file, blocks[0]);
  addRoutes(`${strip}\n${login}\n`, blocks[1]);
  change("src/main.ts", (text) => text.replace("const store", `${blocks[2]}$&`));
  change("src/routes.test.ts", (text) => text + blocks[3]);
  expect(await sh(ALL_CHECKS, cwd)).toMatch(ALL_PASSED);
  const locked = await serving("start");
  await locked.api.get("/api/notes").set("Authorization", "Bearer undefined").expect(401);
  await until(() => locked.service.stderr);
  expect(locked.service.stderr).toMatch(/^API_TOKEN is not set.*\n$/);

  change(".env", setting);
  const [{ code: requests }] = blocksIn("starter/RECIPES.md", "sh");
  const answers = /401 Unauthorized.*\{"error":"log in first"\}.*\[\].*\{"status":"ok"\}/s;
  for (const script of ["dev", "start"]) {
    const { service, api, port } = await serving(script);
    expect(await sh(requests.replaceAll(":3000", `:${port}`), cwd)).toMatch(answers);
    const headers = { Authorization: "Bearer change-me" };
    await api.get("/api/nothing").set(headers).expect(404, { error: "404 page not found" });
    await api.put("/api/notes").set(headers).expect(405, { error: "Method Not Allowed" });
    expect(service.stderr).toBe("");
  }

  change("docker-compose.yml", (text) => `${text}    ${envFile}\n`);
  const PORT = String(await freePort());
  const script = `$DOCKER_RUNNER bash ${ROOT}/tests/system/starter-asked-in-docker.sh "$REQUESTS"`;
  const REQUESTS = requests.replaceAll("localhost:3000", `127.0.0.1:${PORT}`);
  expect(await sh(script, cwd, { PORT, REQUESTS })).toMatch(answers);
});

test("beside the group, the routes that the recipe warns of conflict, and its others do not", () => {
  const conflicts = (pattern: string) => {
    const mux = new ServeMux();
    mux.handle("/api/", mux);
    try {
      mux.handle(pattern, mux);
    } catch (thrown) {
      return /conflicts/.test(thrown.message);
    }
    return false;
  };
  const patterns = section("A group behind a login").pieces.filter((one) => /^GET /.test(one));
  expect(patterns.map(conflicts)).toEqual([true, true, false, false]);
});

test("zod names the field of a bad body or query, and a good one has its type", async () => {
  const { blocks, pieces } = section("Checking a body");
  const [file, refusal, , zod, own] = pieces;
  change(file, blocks[0]);
  addRoutes(
    zod + own.replace("readBody", "readBody, readQuery"),
    `${blocks[1]}${blocks[2]}
    mux.handleFunc("POST /list", async (w, r) => {
      // @ts-expect-error: the items are numbers
      (await readBody(r, z.array(z.number())))[0]?.trim();
    });`,
  );
  expect(await sh(ALL_CHECKS, cwd)).toMatch(ALL_PASSED);
  const { api } = await serving("start");
  const post = (path, body) => api.post(path).type("json").send(body);
  await post("/users", '{"name":"a","age":18}').expect(201, { name: "a", isAdult: true });
  await post("/users", '{"name":"a","age":"18"}').expect(400, JSON.parse(refusal));
  await post("/users", "{}").expect(400, /^\{"error":"name: .*; age: /);
  await post("/users", "null").expect(400, /^\{"error":"body: /);
  await post("/users", "{").expect(400, /^\{"error":".*not valid JSON/);
  const { text } = await post("/list", JSON.stringify(Array(10_000).fill(""))).expect(400);
  expect(text.split("; ")).toHaveLength(10);

  await api.get("/users").expect(200, { limit: 20 });
  await api.get("/users?limit=5").expect(200, { limit: 5 });
  for (const query of ["limit=abc", "limit=", "limit=1&limit=2"]) {
    await api.get(`/users?${query}`).expect(400, /^\{"error":"limit: /);
  }
});

describe("with pino", () => {
  async function servingWithPino(routes: string) {
    const { blocks, pieces } = section("A JSON log");
    const [file, , imports, , , plain, asJSON, , , logger, , stale] = pieces;
    change(file, blocks[0]);
    change("src/main.ts", (text) =>
      text
        .replace("import { routes }", `${imports}\n$&`)
        .replace(/const handler.*\n.*const server.*/, () => blocks[1])
        .replaceAll(plain, asJSON),
    );
    change("src/errors.ts", (text) => text.replace('"./log"', logger));
    change("src/routes.test.ts", (text) => text.replace(new RegExp(`.*${stale}.*\n`), ""));
    addRoutes('import { logger } from "./logger";', routes);
    expect(await sh(ALL_CHECKS, cwd)).toMatch(ALL_PASSED);
    return serving("start");
  }

  const linesOf = (log: string) =>
    log
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));

  test("all the lines of a request have its id, and none has its secrets", async () => {
    const { service, api } = await servingWithPino(`
      mux.handleFunc("/do/{kind}", async (w, r) => {
        await r.text();
        logger.info("handler");
        const kind = r.pathValue("kind");
        const fault = Object.assign(new Error("boom"), { sent: r.express.req.headers });
        if (kind === "throw") throw fault;
        if (kind === "upstream") throw Object.assign(fault, { status: 404 });
        if (kind === "null") throw null;
      });`);
    const secrets = { Authorization: "Bearer secret", Cookie: "a=secret" };
    const statuses = { "/do/fine": 200, "/do/throw": 500, "/do/upstream": 500, "/do/null": 500 };
    const answers = await Promise.all(
      Object.keys(statuses).map((path) => api.post(`${path}?secret`).set(secrets).send("body")),
    );
    service.child.kill("SIGTERM");
    expect([await service.exited, service.stderr]).toEqual([0, ""]);
    expect(service.stdout).not.toContain("secret");

    for (const [i, [path, status]] of Object.entries(statuses).entries()) {
      const lines = linesOf(service.stdout).filter(
        ({ id }) => id === answers[i].get("X-Request-Id"),
      );
      expect(lines).toMatchObject([
        { msg: "handler" },
        ...(status === 500 ? [{ level: 50 }] : []),
        { msg: "request", method: "POST", path, status },
      ]);
      expect(JSON.stringify(lines).includes("Error: boom")).toBe(/throw|upstream/.test(path));
    }
  });

  test("any value that is thrown gets a useful line, without its headers", async () => {
    const headers = 'headers: { cookie: "secret" }';
    const values = {
      '{ code: "E42" }': "E42",
      [`{ message: "db down", ${headers} }`]: "db down",
      'Object.freeze(new Error("frozen"))': "Error: frozen",
      [`Object.assign(Object.create(null), { ${headers} })`]: "an object with [headers]",
      [`new Error("outer", { cause: { code: 7, ${headers} } })`]: "caused by: 7",
      [`{ status: 404, ${headers} }`]: "handler failed: {…}",
      [`{ status: 404, ${headers}, cause: new Error("inner") }`]: "handler failed: {…}",
      "{ get stack() { throw 1; } }": "cannot be read",
      'Symbol("odd")': "Symbol(odd)",
    };
    const { service, api } = await servingWithPino(
      Object.keys(values)
        .map((value, i) => `mux.handleFunc("/${i}", () => { throw ${value}; });`)
        .join("\n"),
    );
    for (const i of Object.keys(values).keys()) await api.get(`/${i}`).expect(500);
    service.child.kill("SIGTERM");
    expect([await service.exited, service.stderr]).toEqual([0, ""]);
    const errors = linesOf(service.stdout).filter(({ level }) => level === 50);
    expect(errors.map(({ stack, msg }) => stack ?? msg)).toEqual(
      Object.values(values).map((text) => expect.stringContaining(text)),
    );
    expect(service.stdout).not.toContain("secret");
  });

  test("a throw that the server logs keeps its message and its stack, and no header", async () => {
    const messages = ['bad body { "a": 1 }', "bad body {\n  a: 1\n}"];
    const fields = '{ headers: { cookie: "secret" }, cause: new Error("inner") }';
    const faults = messages.flatMap((message) => {
      const fault = `new Error(${JSON.stringify(message)})`;
      return [fault, `Object.assign(${fault}, ${fields})`];
    });
    const { service, port } = await servingWithPino(
      faults
        .map((fault, i) => `mux.handleFunc("/${i}", (w) => { w.write("x"); throw ${fault}; });`)
        .join("\n"),
    );
    for (const i of faults.keys()) await ask(port, `GET /${i}`);
    service.child.kill("SIGTERM");
    await service.exited;
    const errors = linesOf(service.stdout).filter(({ level }) => level === 50);
    expect(errors.map(({ msg }) => msg)).toEqual(
      faults.map(() =>
        expect.stringMatching(/Error: bad body \{\s+"?a"?: 1\s+\}\n +at .*routes\.ts/),
      ),
    );
    expect(service.stdout).not.toContain("secret");
  });

  test.each(["run dev", "start"])("the recipe's jq line reads on under npm %s", async (script) => {
    await servingWithPino("");
    const { code } = blocksIn("starter/RECIPES.md", "sh").at(-1)!;
    const line = code.replace("run dev", script).replace("jq", "jq --unbuffered");
    const env = { PORT: String(await freePort()) };
    const pipeline = start("bash", ["-c", line], { cwd, env, detached: true });
    afterTest(() => process.kill(-pipeline.child.pid!, "SIGINT") && pipeline.exited);
    await pipeline.port();
    if (script === "run dev") {
      change("src/store.ts", (text) => `${text}\n`);
      await until(() => /Restarting.*Listening/s.test(pipeline.stdout), 60_000);
    }
    await ask(Number(env.PORT), "GET /health");
    await until(() => pipeline.stdout.includes('\n  "path": "/health",\n'));
    expect(pipeline.stderr).toBe("");
  });

  test("a stalled reader is told in JSON how many lines were dropped, and HOST counts", async () => {
    const { service, api } = await servingWithPino("");
    service.child.stdout.pause();
    for (let i = 0; i < 200; i++) await api.get(`/${"x".repeat(50_000)}`);
    service.child.kill("SIGTERM");
    service.child.stdout.resume();
    await service.exited;
    const { printed, dropped } = accountOf(service.stdout, /"msg":"request"/g);
    expect([printed + dropped, linesOf(service.stdout).at(-1).msg]).toEqual([
      200,
      expect.stringContaining("Dropped"),
    ]);
    addRoutes("", BOUND);
    await expectHost("127.0.0.1", "127.0.0.1");
  });

  test("a stop loses no line, with a slow reader and a request that is cut", async () => {
    const { service, api, port } = await servingWithPino(`
      mux.handleFunc("/noisy", () => { for (let i = 0; i < 5000; i++) logger.info("x".repeat(200)); });`);
    service.child.stdout.pause();
    await api.get("/noisy").expect(200);
    const finish = await runningRequest(port);
    const stuck = connect(port);
    stuck.socket.write(head("POST /notes", "Content-Length: 1", "Expect: 100-continue"));
    await until(() => stuck.received);
    service.child.kill("SIGTERM");
    await until(async () => (await ask(port, "GET /gone")).status === 0);
    expect(await finish()).toBe(201);
    await stuck.closed;
    service.child.stdout.resume();
    expect(await service.exited).toBe(0);
    const lines = linesOf(service.stdout).filter(({ id, path }) => id && path !== "/gone");
    expect([lines.length, lines.slice(-3).map(({ status }) => status)]).toEqual([
      5003,
      [200, 201, "cut"],
    ]);
  });
});

test("a file of one's own is found in dev and in the tests if it has no extension", async () => {
  change("src/users.ts", "export const users = [1];");
  addRoutes(
    'import { users } from "./users";',
    'mux.handleFunc("/u", (w) => writeJSON(w, 200, users));',
  );
  await sh("npm test; npm run build", cwd);
  await (await serving("dev")).api.get("/u").expect(200, [1]);
});

test("errors keep their CORS headers, and the log shows what the client got", async () => {
  addRoutes(
    `${IMPORT_CORS}
    import createError from "http-errors";
    import { fromExpress, notFoundHandler } from "express-servemux";`,
    `${USE_CORS}
    const withStatus = (status) => Object.assign(new Error("secret"), { status });
    const throws = (path, fault) => mux.handleFunc(path, (w) => {
      w.header().set("Content-Length", "999");
      throw fault;
    });
    throws("/plain", new Error("secret\\nGET /forged 200"));
    throws("/null", null);
    throws("/exit-code", withStatus(1));
    throws("/login", createError(401, "log in", { headers: { "WWW-Authenticate": "Bearer" } }));
    throws("/hidden", createError(503, "secret"));
    class NoSuchUser extends Error { statusCode = 404; expose = true; }
    throws("/own-class", new NoSuchUser("no such user"));
    throws("/upstream", withStatus(404));
    mux.handleFunc("/bigint", (w) => writeJSON(w, 200, 1n));
    mux.handle("/passed", fromExpress((req, res, next) => next(withStatus(403)))(notFoundHandler()));
    mux.handle("/own", fromExpress((req, res) => res.sendStatus(429))(notFoundHandler()));
    mux.handleFunc("/stream", async (w) => { for (;;) { w.write("tick"); await w.flush(); } });
    mux.handleFunc("/short", (w) => { w.header().set("Content-Length", "50"); w.write("x"); });
    mux.handleFunc("/midway", async (w) => { await w.flush(); throw new Error("boom"); });`,
  );
  const { service, port, api } = await serving("dev");
  const hidden = '{"error":"Internal Server Error"}\n';
  for (const [path, status, body] of [
    ["/nothing", 404, '{"error":"404 page not found"}\n'],
    ["/plain", 500, hidden],
    ["/null", 500, hidden],
    ["/exit-code", 500, hidden],
    ["/bigint", 500, hidden],
    ["/login", 401, '{"error":"log in"}\n'],
    ["/hidden", 503, '{"error":"Service Unavailable"}\n'],
    ["/own-class", 404, '{"error":"no such user"}\n'],
    ["/passed", 403, "Forbidden\n"],
    ["/own", 429, "Too Many Requests"],
  ] as const) {
    const got = await api.get(path).expect("Access-Control-Allow-Origin", "https://app.example");
    expect([path, got.status, got.text]).toEqual([path, status, body]);
    await until(() => service.stdout.includes(`GET ${path} ${status} `));
  }
  await api.get("/login").expect("WWW-Authenticate", "Bearer");
  await api.get("/upstream").expect(500, "Internal Server Error\n");
  await api
    .options("/notes")
    .set({ Origin: "https://app.example", "Access-Control-Request-Method": "POST" })
    .expect(204)
    .expect("Access-Control-Allow-Methods", /POST/);

  const client = connect(port);
  client.socket.write(head("GET /stream"));
  await until(() => client.received).then(() => client.socket.destroy());
  expect((await ask(port, "GET /midway")).complete).toBe(false);
  expect((await ask(port, "GET /short")).complete).toBe(false);
  await until(() => service.stderr.includes("GET /short: wrote 1 bytes of Content-Length: 50"));
  for (const line of ["/upstream 500", "/stream cut", "/midway cut", "/short 200"]) {
    await until(() => service.stdout.includes(`GET ${line} `));
  }
  expect(service.stderr).toMatch(/^GET \/plain: Error: secret\n +GET \/forged 200\n +at .*routes/m);
  expect(service.stderr).not.toMatch(/\/login|\/stream/);
});

test("a route takes more than 1 MiB, and the notes do not", async () => {
  const [limit, notes] = recipe("A route that takes more");
  change("src/routes.ts", (text) =>
    text.replace(`${limit} = 2 ** 20`, `${limit} = 2 ** 23`).replace(/mux.*"POST .*/, notes),
  );
  addRoutes(
    'import { HandlerFunc } from "express-servemux";',
    'mux.handleFunc("POST /big", async (w, r) => writeJSON(w, 200, [(await r.bytes()).length]));',
  );
  await sh("npm run build", cwd);
  const { api } = await serving("start");
  await api
    .post("/big")
    .send("x".repeat(2 ** 22))
    .expect(200, [2 ** 22]);
  await api
    .post("/notes")
    .send("x".repeat(2 ** 20 + 1))
    .expect(413);
});

test("the debugger is the service's own", async () => {
  const [flag] = recipe("A debugger")[0].split(" ").slice(-1);
  const inspector = `127.0.0.1:${await freePort()}`;
  await serving("dev", `${flag}=${inspector}`);
  const { body } = await request(`http://${inspector}`).get("/json/list");
  expect(body[0].url).toMatch(/src\/main\.ts$/);
});

test("static files are served in dev, once built, and in the image, which has no .env", async () => {
  const [name, , route] = recipe("Static files");
  const [admit, , copy] = recipe("The same files");
  await sh(`umask 077; rm -rf ${name}; mkdir ${name}; echo hello > ${name}/a.txt`, cwd);
  addRoutes(
    'import { fileServer, stripPrefix } from "express-servemux";',
    `${route} mux.handleFunc("/boom", () => { throw new Error("boom"); });`,
  );
  await sh("npm run build", cwd);
  for (const script of ["dev", "start"]) {
    const { api } = await serving(script);
    await api.get("/static/a.txt").expect(200, "hello\n");
    await api.get("/static/b.txt").expect(404, { error: "404 page not found" });
  }

  change(".env", "SECRET=1\n");
  change(".dockerignore", (text) => `${text}${admit}\n`);
  addToDockerfile(copy);
  const script = `$DOCKER_RUNNER bash ${ROOT}/tests/system/starter-grown-in-docker.sh`;
  expect(await sh(script, cwd, { PORT: String(await freePort()) })).toMatch(
    /^hello\n.*Error: boom\n.* at .*\/app\/src\/routes\.ts:\d+/ms,
  );
});

/** The value of a JavaScript expression in the project's container. */
async function inContainer(expression: string) {
  const script = `$DOCKER_RUNNER bash ${ROOT}/tests/system/starter-node-in-docker.sh "$CODE"`;
  const CODE = `"value: " + JSON.stringify(${expression})`;
  return JSON.parse(/^value: (.*)/m.exec(await sh(script, cwd, { CODE }))![1]);
}

test("a template beside src is watched, and is found after the build and in the image", async () => {
  const name = recipe("Templates or SQL").at(-2)!;
  const flag = recipe("A restart when")[0].split(" ").at(-1)!;
  await sh(`mkdir ${name}`, cwd);
  change(`${name}/a.html`, "first");
  change("src/b.html", "in src");
  addRoutes(
    'import { readFileSync } from "node:fs";',
    `const page = readFileSync(__dirname + "/../${name}/a.html");
    mux.handleFunc("/page", (w) => w.write(page));`,
  );
  const { port, api } = await serving("dev", flag);
  await api.get("/page").expect(200, "first");
  change(`${name}/a.html`, "second");
  await until(async () => String((await ask(port, "GET /page")).body) === "second", 60_000);

  await sh("npm run build", cwd);
  expect(fs.existsSync(`${cwd}/dist/b.html`)).toBe(false);
  await (await serving("start")).api.get("/page").expect(200, "second");

  const [admit, , copy] = recipe("The same files").map((code) => code.replaceAll("public", name));
  change(".dockerignore", (text) => `${text}${admit}\n`);
  addToDockerfile(copy);
  expect(await inContainer(`fs.readFileSync("/app/${name}/a.html", "utf8")`)).toBe("second");
});

test("in single quotes, npm start and Compose read a setting as it is typed", async () => {
  const [, password, dir] = recipe("A setting with");
  change(".env", [password, dir, "BARE=pa$word1", 'DOUBLE="C:\\reports"'].join("\n"));
  change("docker-compose.yml", (text) => `${text}    env_file: .env\n`);
  const values = '["PASSWORD", "DIR", "BARE", "DOUBLE"].map((name) => process.env[name])';
  await sh("npm run build", cwd);
  const own = JSON.parse(await sh(`node -r ./dist/env.js -p 'JSON.stringify(${values})'`, cwd));
  expect([own, await inContainer(values)]).toEqual([
    ["pa$word1", "C:\\reports", "pa$word1", "C:\reports"],
    ["pa$word1", "C:\\reports", "pa", "C:\reports"],
  ]);
});

/** The import and the call with which the service makes its folder. */
const MAKES_DATA = recipe("Files that the service").slice(-2).join("\n");

test("the service makes its folder for data, and starts again once it is there", async () => {
  addRoutes(
    MAKES_DATA,
    'mux.handleFunc("/save", () => require("fs").appendFileSync("data/a", "x"));',
  );
  afterTest(() => fs.rmSync(`${cwd}/data`, { recursive: true }));
  await sh("npm run build", cwd);
  for (const script of ["dev", "start"]) await (await serving(script)).api.get("/save").expect(200);
  expect(fs.readFileSync(`${cwd}/data/a`, "utf8")).toBe("xx");
});

test("in Compose it takes its port from an env_file, and keeps a database in a volume", async () => {
  const [makeFolder, , , , mount, , volume] = recipe("The same folder");
  // So that they are put back after the install.
  for (const file of ["package.json", "package-lock.json"]) change(file, (text) => `${text}\n`);
  await sh(recipe("SQLite")[1], cwd);
  addRoutes(
    `import { DatabaseSync } from "node:sqlite"; ${MAKES_DATA}`,
    `const db = new DatabaseSync("data/visits.db");
    db.exec("create table if not exists visits (path)");
    const add = db.prepare("insert into visits values ('/')");
    mux.handleFunc("/visit", (w) => w.write(process.env.WORD + " " + add.run().lastInsertRowid + "\\n"));`,
  );
  const port = await freePort();
  change(".env", `PORT=${port}\nWORD=visit\n`);
  addToDockerfile(makeFolder);
  change("docker-compose.yml", (text) => `${text}    env_file: .env\n    ${mount}\n${volume}\n`);
  const script = `$DOCKER_RUNNER bash ${ROOT}/tests/system/starter-data-in-docker.sh ${port}`;
  expect(await sh(script, cwd, { PORT: undefined })).toMatch(/^visit 1$.*^visit 2$/ms);
});

test("it builds under NODE_ENV=production", async () => {
  const [command] = recipe("A host that builds");
  await sh(`rm -rf node_modules dist; ${command}`, cwd, { NODE_ENV: "production" });
  await (await serving("start")).api.get("/health").expect(200);
});
