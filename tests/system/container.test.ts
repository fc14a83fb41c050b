import { once } from "node:events";
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { copyCheckout } from "../support/checkout";
import { expectAppAnswers } from "../support/example-answers";
import { freePort, ROOT, start, succeed } from "../support/process";
import { ask, connect } from "../support/raw";
import { afterTest, temporaryFolder, until } from "../support/serve";

jest.setTimeout(20 * 60_000);

const docker = (...args: string[]) => succeed("docker", args);

/** A copy of the checkout with the modes that umask 077 gives, and Compose set up for it. */
async function privateClone(port: number) {
  const cwd = temporaryFolder();
  await copyCheckout(cwd);
  await succeed("chmod", ["-R", "go=", cwd]);
  const options = {
    cwd,
    env: { PORT: String(port), COMPOSE_PROJECT_NAME: `servemux-test-${port}` },
  };
  const compose = (...args: string[]) => succeed("docker", ["compose", ...args], options);
  afterTest(() => compose("down", "--rmi", "local"));
  return { compose, options };
}

test("docker compose up serves the app from a private clone, locked down, and stops promptly", async () => {
  const port = await freePort();
  const { compose } = await privateClone(port);

  await compose("up", "--build", "--wait");
  const id = (await compose("ps", "--quiet")).trim();
  const inspect = async () => JSON.parse(await docker("inspect", id))[0];
  expect(await inspect()).toMatchObject({
    State: { Health: { Status: "healthy" } },
    Config: { Cmd: ["node", "dist/main.js"] },
    HostConfig: {
      Init: true,
      ReadonlyRootfs: true,
      CapDrop: ["ALL"],
      SecurityOpt: ["no-new-privileges:true"],
      PortBindings: { [`${port}/tcp`]: [{ HostIp: "127.0.0.1" }] },
    },
  });

  await expectAppAnswers(port);
  expect((await ask(port, "GET /learn/home")).body.toString()).toContain("HomeHandler");
  expect(await docker("exec", id, "grep", "Uid", "/proc/1/status")).toMatch(/^Uid:\s+1000\s/);
  expect(await docker("exec", id, "ls")).toBe("dist\nnode_modules\npackage.json\n");
  expect(await docker("exec", id, "ls", "node_modules")).not.toMatch(/^(typescript|jest)$/m);

  expect(await docker("exec", id, "find", "/usr", "-type", "f", "-perm", "/6000")).toBe("");

  const idle = connect(port);
  // Docker kills what still runs after the timeout, which would show in the exit code.
  await compose("stop", "--timeout", "2");
  expect((await inspect()).State.ExitCode).toBe(0);
  await idle.closed;
});

test("docker compose up --watch picks up an edit, and docker compose build explains a bad one", async () => {
  const port = await freePort();
  const { compose, options } = await privateClone(port);
  const watcher = start("docker", ["compose", "up", "--watch"], options);
  const says = (text: string) => async () => String((await ask(port, "GET /todo")).body) === text;
  await until(says("hey\n"), 300_000);
  await until(() => /watch/i.test(watcher.stdout + watcher.stderr));

  const file = `${options.cwd}/src/examples/todo/main.ts`;
  writeFileSync(file, readFileSync(file, "utf8").replace("hey", "edited"));
  await until(says("edited\n"), 300_000);

  // A lesson's page says that a mistake leaves the app as it was, and where its cause is shown.
  writeFileSync(file, readFileSync(file, "utf8").replace("w.write", "w.send"));
  await until(() => /build failed/i.test(watcher.stdout + watcher.stderr), 300_000);
  expect(await says("edited\n")()).toBe(true);
  await expect(compose("build")).rejects.toThrow(/todo\/main\.ts.*'send' does not exist/);
  watcher.child.kill("SIGTERM");
  await once(watcher.child, "exit");
});

test("the devcontainer works in the checkout as it is, and leaves the host's modules alone", async () => {
  const folder = temporaryFolder();
  await copyCheckout(folder);
  // Under root, the container's user can read this checkout, but cannot write to it.
  chmodSync(folder, 0o755);
  mkdirSync(`${folder}/node_modules/the-hosts`, { recursive: true });
  const devcontainer = (command: string, ...args: string[]) =>
    succeed(`${ROOT}/node_modules/.bin/devcontainer`, [
      command,
      "--workspace-folder",
      folder,
      ...args,
    ]);
  afterTest(async () => {
    const id = (
      await docker("ps", "-aq", "--filter", `label=devcontainer.local_folder=${folder}`)
    ).trim();
    if (!id) return;
    const image = (await docker("inspect", "--format", "{{.Config.Image}}", id)).trim();
    const volumes = await docker("inspect", "--format", "{{range .Mounts}}{{.Name}}{{end}}", id);
    await docker("rm", "--force", id);
    await docker("volume", "rm", volumes.trim());
    await docker("rmi", image);
  });

  await devcontainer("up");
  expect(await devcontainer("exec", "whoami")).toBe("node\n");
  expect(readdirSync(`${folder}/node_modules`)).toEqual(["the-hosts"]);
  const tests = await devcontainer("exec", "sh", "-c", "npm test 2>&1");
  expect(tests).not.toMatch(/Warning|console\.(log|warn|error)/);
  const askHello = "curl -s --retry 60 --retry-delay 1 --retry-connrefused 127.0.0.1:3000/hello";
  expect(await devcontainer("exec", "sh", "-c", `npm start >/dev/null 2>&1 & ${askHello}`)).toBe(
    "Hello\n",
  );
});
