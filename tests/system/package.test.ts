import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { devDependencies } from "../../package.json";
import { copyCheckout } from "../support/checkout";
import { expectAnswers, expectAppAnswers } from "../support/example-answers";
import { freePort, ROOT, start, succeed } from "../support/process";
import { ask } from "../support/raw";
import { temporaryFolder, until } from "../support/serve";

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

async function tarball(): Promise<string> {
  const folder = temporaryFolder();
  const name = (await succeed("npm", ["pack", "--silent", "--pack-destination", folder])).trim();
  return path.join(folder, name);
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

test("npm ci --omit=dev succeeds in a checkout", async () => {
  const cwd = temporaryFolder();
  await copyCheckout(cwd);
  expect(await succeed("npm", ["ci", "--omit=dev"], { cwd })).toContain("Not building");
});

test("publint finds nothing", async () => {
  expect(await succeed("npx", ["publint", "--strict", await tarball()])).toContain("All good");
});
