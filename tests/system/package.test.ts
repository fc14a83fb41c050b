import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { devDependencies } from "../../package.json";
import { examples } from "../../src/app/catalog";
import { lessonOf } from "../../src/app/lessons/lesson";
import { copyCheckout } from "../support/checkout";
import { blocksIn, deadLinksIn, PAGES, read } from "../support/docs";
import { expectAnswers, expectAppAnswers } from "../support/example-answers";
import { binaryOf } from "../support/node-versions";
import { freePort, ROOT, start, succeed } from "../support/process";
import { ask } from "../support/raw";
import { captureConsole, serve, temporaryFolder, until } from "../support/serve";

jest.setTimeout(10 * 60_000);

const IMPORTS = `
  import { defaultServeMux, ServeMux } from "express-servemux";
  import { newRequest, ResponseRecorder } from "express-servemux/httptest";`;

const REQUIRES = `
  const { defaultServeMux, ServeMux } = require("express-servemux");
  const { newRequest, ResponseRecorder } = require("express-servemux/httptest");`;

// It can only exit by itself if importing has started nothing.
const PROGRAM = `
  const mux = new ServeMux();
  mux.handleFunc("GET /{name}", (w, r) => w.write(r.pathValue("name")));
  const w = new ResponseRecorder();
  mux.serveHTTP(w, newRequest("GET", "/gopher"));
  console.log(w.text(), String(defaultServeMux.routes().length));`;

const MISTAKE = `
  // @ts-expect-error proves that the types are there
  mux.handleFunc("/a/{id}", (w, r) => w.write(r.pathValue("di") + r.express.req.nothing));`;

const packed = mkdtempSync(path.join(tmpdir(), "servemux-"));
afterAll(() => rmSync(packed, { recursive: true }));

/** Packed once, since that builds. */
async function tarball(): Promise<string> {
  if (readdirSync(packed).length === 0)
    await succeed("npm", ["pack", "--pack-destination", packed]);
  return path.join(packed, readdirSync(packed)[0]);
}

async function gitURL(): Promise<string> {
  const cwd = temporaryFolder();
  await copyCheckout(cwd);
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [
    ["init"],
    ["add", "."],
    [...identity, "commit", "--no-gpg-sign", "-m", "Test"],
  ]) {
    await succeed("git", args, { cwd });
  }
  return `git+${pathToFileURL(cwd).href}`;
}

async function projectWithLesson(): Promise<string> {
  const cwd = temporaryFolder();
  await succeed("npm", ["init", "--yes"], { cwd });
  await succeed("npm", ["install", await tarball()], { cwd });
  for (const file of ["main.ts", "main.test.ts"]) {
    cpSync(`${ROOT}/src/examples/testing/${file}`, `${cwd}/${file}`);
  }
  return cwd;
}

test.each([
  ["a tarball", tarball],
  ["a git URL", gitURL],
])("installs from %s into an empty folder", async (_name, makeSource) => {
  const cwd = temporaryFolder();
  const files = {
    "package.json": "{}",
    "import.mjs": IMPORTS + PROGRAM,
    "require.cjs": REQUIRES + PROGRAM,
    "types.mts": IMPORTS + PROGRAM + MISTAKE,
    "types.cts": IMPORTS + PROGRAM + MISTAKE,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(cwd, name), text);
  await succeed("npm", ["install", await makeSource()], { cwd });

  for (const file of ["import.mjs", "require.cjs"]) {
    expect(await succeed(process.execPath, [file], { cwd })).toBe("gopher 0\n");
  }

  const installed = path.join(cwd, "node_modules/express-servemux");
  expect(PAGES.flatMap((page) => deadLinksIn(installed, page))).toEqual([]);

  const bin = (name: string) => path.join(cwd, "node_modules/.bin", name);
  const port = await start(bin("express-servemux"), ["--addr", "127.0.0.1:0"], { cwd }).port();
  await expectAppAnswers(port);
  expect((await ask(port, "GET /learn/home")).body.toString()).toContain("HomeHandler");

  await succeed("npm", ["install", `typescript@${devDependencies.typescript}`, "@types/node"], {
    cwd,
  });
  const strict = "--strict --noEmit --module nodenext --lib es2023 --exactOptionalPropertyTypes";
  await succeed(bin("tsc"), [...strict.split(" "), "types.mts", "types.cts"], { cwd });
});

test("an example runs with tsx, copied alone into an empty project", async () => {
  const cwd = temporaryFolder();
  await succeed("npm", ["init", "--yes"], { cwd });
  await succeed("npm", ["install", await tarball(), "tsx"], { cwd });
  const port = await freePort();
  for (const [name, file, type] of [
    ["pages", "main.ts", "commonjs"],
    ["hello-world", "default-mux.ts", "commonjs"],
    ["todo", "main.ts", "module"],
  ]) {
    await succeed("npm", ["pkg", "set", `type=${type}`], { cwd });
    let source = readFileSync(`${ROOT}/src/examples/${name}/${file}`, "utf8");
    if (type === "module") source = source.replace("if (require.main === module)", "");
    writeFileSync(`${cwd}/${file}`, source.replace(/addr = ".*"/, `addr = "127.0.0.1:${port}"`));
    const run = start(`${cwd}/node_modules/.bin/tsx`, [file], { cwd });
    await until(async () => (await ask(port, "GET /")).status);
    await expectAnswers(port, name);
    run.child.kill("SIGTERM");
    await run.exited;
  }
});

test("every example runs in an ES module project on Node 24, changed as the README says", async () => {
  captureConsole("log");
  captureConsole("error");
  const cwd = temporaryFolder();
  writeFileSync(`${cwd}/package.json`, '{ "type": "module" }');
  await succeed("npm", ["install", await tarball(), `typescript@${devDependencies.typescript}`], {
    cwd,
  });
  const [, removed, replaced, replacement] = /remove `(.*?)` and replace `(.*?)` with `(.*?)`/.exec(
    read("README.md"),
  )!;
  for (const { name, typescript, steps, main } of examples.map(lessonOf)) {
    cpSync(`${ROOT}/src/examples/${name}`, `${cwd}/${name}`, { recursive: true });
    for (const { file } of [typescript, ...steps]) {
      const [port, program] = [await freePort(), `${name}/${path.basename(file)}`];
      const source = read(file).replace(removed, "").replaceAll(replaced, replacement);
      writeFileSync(
        `${cwd}/${program}`,
        source.replace(/addr = ".*"/, `addr = "127.0.0.1:${port}"`),
      );
      const run = start(binaryOf("24"), [program], { cwd });
      await until(async () => run.child.exitCode !== null || (await ask(port, "OPTIONS *")).status);
      const [{ method, path: target }] = typescript.requests;
      const expected = await ask((await serve(main.default)).port, `${method} ${target}`);
      const { status, body } = await ask(port, `${method} ${target}`);
      expect([program, status, String(body)]).toEqual([
        program,
        expected.status,
        String(expected.body),
      ]);
      run.child.kill("SIGTERM");
      await run.exited;
    }
  }

  writeFileSync(
    `${cwd}/options.ts`,
    `
    import { Server } from "express-servemux";
    new Server({ addr: process.env.ADDR });`,
  );
  await succeed("npx", ["tsc", "--init"], { cwd });
  rmSync(`${cwd}/testing/main.test.ts`);
  await succeed("npx", ["tsc", "--noEmit"], { cwd });
});

/** The guide's commands, run on the testing lesson in a project that `before` has set up. */
test.each([
  ["an empty project", ""],
  ["a project begun with the latest TypeScript", "npm install typescript; npx tsc --init"],
])("the guide's testing recipe works in %s", async (_name, before) => {
  const cwd = await projectWithLesson();
  const [{ code }] = blocksIn("docs/guide.md", "sh");
  const printed = await succeed("sh", ["-ec", `exec 2>&1\n${before}\n${code}`], { cwd });
  expect(printed).toMatch(/Tests: +2 passed, 2 total/);
});

test("it works on TypeScript 5 too, with no tsconfig and with module: commonjs", async () => {
  const cwd = await projectWithLesson();
  const [install, run] = blocksIn("docs/guide.md", "sh")[0].code.split("\n");
  await succeed("sh", ["-c", install.replace("typescript@6", "typescript@5")], { cwd });
  for (const compilerOptions of [undefined, { module: "commonjs" }]) {
    if (compilerOptions) writeFileSync(`${cwd}/tsconfig.json`, JSON.stringify({ compilerOptions }));
    expect(await succeed("sh", ["-c", `${run} 2>&1`], { cwd })).toMatch(
      /Tests: +2 passed, 2 total/,
    );
  }
});

test("npm ci --omit=dev succeeds in a checkout", async () => {
  const cwd = temporaryFolder();
  await copyCheckout(cwd);
  expect(await succeed("npm", ["ci", "--omit=dev"], { cwd })).toContain("Not building");
});

test("publint finds nothing", async () => {
  expect(await succeed("npx", ["publint", "--strict", await tarball()])).toContain("All good");
});
