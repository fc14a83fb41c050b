// Makes a project with init, from a clone and from the installed package, and uses it as its README says.
import fs from "node:fs";
import { blocksIn } from "../support/docs";
import { freePort, ROOT, start } from "../support/process";
import { ALL_PASSED, newClone, runningRequest, sh } from "../support/project";
import { ask } from "../support/raw";
import { temporaryFolder, until } from "../support/serve";

jest.setTimeout(20 * 60_000);

const [, REQUESTS, UPDATE] = blocksIn("starter/README.md", "sh").map(({ code }) => code);

async function fromClone(folder: string) {
  await sh("git init my-notes; echo kept > my-notes/.DS_Store", folder);
  const printed = await sh("npm start -- init ../my-notes", await newClone(folder));
  expect(await sh("cat .DS_Store; ls .git/HEAD", `${folder}/my-notes`)).toBe("kept\n.git/HEAD\n");
  return printed;
}

async function fromPackage(folder: string) {
  await sh("npm pack --pack-destination ..", await newClone(folder));
  await sh("npm init --yes; npm install ./*.tgz; chmod -R a-w node_modules; mkdir tmp", folder);
  const printed = await sh("npx express-servemux init my-notes", folder, {
    TMPDIR: `${folder}/tmp`,
  });
  // Though the package is read-only, the project is not, and no temporary folder is left.
  const faults = "find my-notes ! -perm -u+w; find tmp -name 'express-servemux-*'";
  expect(await sh(`chmod -R u+w node_modules; ${faults}`, folder)).toBe("");
  return printed;
}

/** The project as a colleague checks it out, once all that made it is gone. */
async function checkedOut(init: (folder: string) => Promise<string>) {
  const [folder, cwd] = [temporaryFolder(), temporaryFolder()];
  expect(await init(folder)).toMatch(/Packing.*cd (\.\.\/)?my-notes\n +npm install\n/s);
  const commit =
    "git -c user.name=test -c user.email=test@example.com commit --no-gpg-sign -m Test";
  await sh(`git init; git add .; ${commit}; umask 077; git clone . ${cwd}`, `${folder}/my-notes`);
  fs.rmSync(folder, { recursive: true });
  return cwd;
}

/** DOCKER_RUNNER may name a command that supplies an engine to the command after it. */
async function expectContainers(cwd: string) {
  const script = `$DOCKER_RUNNER bash ${ROOT}/tests/system/starter-in-docker.sh`;
  const printed = await sh(script, cwd, { PORT: String(await freePort()) });
  expect(printed).toMatch(/Tests: +(\d+) passed, \1 total.*\{"status":"ok"\}/s);
}

describe.each([
  ["a clone", fromClone],
  ["the installed package", fromPackage],
])("a project made from %s", (_name, init) => {
  test("runs in Compose and the devcontainer, and passes its tests", async () => {
    const cwd = await checkedOut(init);
    await expectContainers(cwd);

    expect(await sh("npm ci --engine-strict; npm test; npm run lint; npm run build", cwd)).toMatch(
      ALL_PASSED,
    );
    expect(await sh("git status --porcelain; npm pkg get name", cwd)).toBe('"my-notes"\n');
  });
});

test("a project restarts, checks types, takes an update, and serves with no dev dependency", async () => {
  const cwd = await checkedOut(fromClone);
  const port = await freePort();
  const run = (script: string, PORT = String(port)) =>
    start("npm", ["run", "--silent", script], { cwd, env: { PORT } });
  await sh("npm install", cwd);

  const dev = run("dev");
  await dev.port();
  const routes = fs.readFileSync(`${cwd}/src/routes.ts`, "utf8");
  for (const word of ["edited", "again"]) {
    fs.writeFileSync(`${cwd}/draft`, routes.replace('"ok"', `"${word}"`));
    fs.renameSync(`${cwd}/draft`, `${cwd}/src/routes.ts`);
    await until(async () => (await ask(port, "GET /health")).body.includes(word), 60_000);
  }
  dev.child.kill("SIGTERM");
  await dev.exited;

  fs.writeFileSync(`${cwd}/src/routes.ts`, routes.replace("GET /notes/{id}", "GET /notes/{di}"));
  await expect(sh("npm run build", cwd)).rejects.toThrow("routes.ts");
  fs.writeFileSync(`${cwd}/src/routes.ts`, routes);

  // The same version, with other content.
  const clone = await newClone(temporaryFolder());
  await sh("echo newer > docs/guide.md; npm pack", clone);
  await sh(UPDATE.replace("path/to/clone", clone), cwd);
  const guide = () => fs.readFileSync(`${cwd}/node_modules/express-servemux/docs/guide.md`, "utf8");
  expect(guide()).toBe("newer\n");

  await sh("npm run build; npm ci --omit=dev", cwd);
  const service = run("start");
  await service.port();
  expect([guide(), service.stdout]).toEqual(["newer\n", expect.stringContaining("in memory")]);
  expect(await sh(REQUESTS.replaceAll("localhost:3000", `127.0.0.1:${port}`), cwd)).toMatch(
    /201 Created.*Location: \/notes\/1.*\[\{"id":"1","text":"Buy tea"\}\].*204 No Content.*"ok"/s,
  );
  for (const [refused, cause] of [
    [run("start"), /^Cannot serve: .*in use.*Set PORT.*\n$/],
    [run("start", "80a"), /^Cannot serve: .*80a.*must be a number.*\n$/],
  ] as const) {
    expect([await refused.exited, refused.stderr]).toEqual([1, expect.stringMatching(cause)]);
  }

  const finish = await runningRequest(port);
  service.child.kill("SIGTERM");
  await until(async () => (await ask(port, "GET /health")).status === 0);
  expect([await finish(), await service.exited]).toEqual([201, 0]);
});
