import { copyCheckout } from "../support/checkout";
import { expectAppAnswers } from "../support/example-answers";
import { freePort, ROOT, succeed } from "../support/process";
import { ask, connect } from "../support/raw";
import { afterTest, temporaryFolder } from "../support/serve";

jest.setTimeout(20 * 60_000);

const docker = (...args: string[]) => succeed("docker", args);

test("docker compose up serves the app, locked down, and stops promptly", async () => {
  const port = await freePort();
  const project = `servemux-test-${process.pid}`;
  const compose = (...args: string[]) =>
    succeed("docker", ["compose", "--project-name", project, ...args], {
      env: { PORT: String(port) },
    });
  afterTest(() => compose("down", "--rmi", "local"));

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

  const idle = connect(port);
  // Docker kills what still runs after the timeout, which would show in the exit code.
  await compose("stop", "--timeout", "2");
  expect((await inspect()).State.ExitCode).toBe(0);
  await idle.closed;
});

test("the devcontainer installs, starts the app and passes the tests", async () => {
  const folder = temporaryFolder();
  await copyCheckout(folder);
  // The devcontainer's user takes on the host user's id, unless that is root.
  if (process.getuid?.() === 0) await succeed("chown", ["-R", "1000:1000", folder]);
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
    await docker("rm", "--force", id);
    await docker("rmi", image);
  });

  await devcontainer("up");
  expect(await devcontainer("exec", "whoami")).toBe("node\n");
  await devcontainer("exec", "npm", "test");
  const askHello = "curl -s --retry 60 --retry-delay 1 --retry-connrefused 127.0.0.1:3000/hello";
  expect(await devcontainer("exec", "sh", "-c", `npm start >/dev/null 2>&1 & ${askHello}`)).toBe(
    "Hello\n",
  );
});
