import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parse, stringify } from "yaml";
import { ROOT, start, succeed } from "../support/process";
import { afterTest, temporaryFolder, until } from "../support/serve";

jest.setTimeout(20 * 60_000);

const STACK = `servemux-test-${process.pid}`;
const SERVICE = `${STACK}_app`;

const docker = async (...args: string[]) => (await succeed("docker", args)).trim();
const service = async () => JSON.parse(await docker("service", "inspect", SERVICE))[0];
const slowly = (condition) => until(() => sleep(1000).then(condition), 240_000);

/** The healthy replicas, as "image id". */
async function replicas() {
  const filters = [
    "--filter",
    `label=com.docker.swarm.service.name=${SERVICE}`,
    "--filter",
    "health=healthy",
  ];
  return (await docker("ps", ...filters, "--format", "{{.Image}} {{.ID}}")).split("\n").sort();
}

const allRun = (image: string) => async () =>
  (await replicas()).map((line) => line.split(" ")[0]).join() === Array(3).fill(image).join();

async function buildImages() {
  const [first, second, broken] = ["1", "2", "broken"].map((tag) => `${STACK}:${tag}`);
  await docker("build", "--tag", first, ".");
  const folder = temporaryFolder();
  // The broken one runs, but never becomes healthy.
  const changes = { [second]: "ENV VERSION=2", [broken]: 'CMD ["sleep", "600"]' };
  for (const [tag, line] of Object.entries(changes)) {
    writeFileSync(`${folder}/Dockerfile`, `FROM ${first}\n${line}\n`);
    await docker("build", "--tag", tag, folder);
  }
  afterTest(() => docker("rmi", "--force", first, second, broken));
  return { first, second, broken };
}

/** The shipped stack, less the routing mesh, which needs a kernel with IPVS. */
function stackFile() {
  const stack = parse(readFileSync(`${ROOT}/deploy/stack.yml`, "utf8"));
  delete stack.services.app.ports;
  stack.services.app.deploy.endpoint_mode = "dnsrr";
  stack.networks = { default: { driver: "overlay", attachable: true } };
  const file = `${temporaryFolder()}/stack.yml`;
  writeFileSync(file, stringify(stack));
  return file;
}

/** Runs `change` while a client on the stack's network asks, and expects it to lose nothing. */
async function underLoad(image: string, change: () => Promise<void>) {
  const program = readFileSync(`${__dirname}/swarm-client.mjs`, "utf8");
  const run = ["run", "--rm", "--interactive", "--no-healthcheck", "--network", `${STACK}_default`];
  const client = start("docker", [...run, image, "node", "--input-type=module", "-e", program]);
  await until(() => client.stdout, 60_000);
  await change().finally(() => client.child.stdin.end());
  expect(await client.exited).toBe(0);
  const { failures, ...answered } = JSON.parse(client.stdout.split("\n")[1]);
  expect([failures, Object.keys(answered).sort()]).toEqual([
    [],
    ["fresh", "kept-alive", "streaming"],
  ]);
  process.stdout.write(`Answered: ${JSON.stringify(answered)}\n`);
}

test("the stack is valid as it is shipped, and asks for its image", async () => {
  const config = (IMAGE) =>
    succeed("docker", ["stack", "config", "-c", "deploy/stack.yml"], { env: { IMAGE } });
  expect(parse(await config("a:1")).services.app).toMatchObject({
    image: "a:1",
    ports: [{ target: 3000, published: 3000 }],
  });
  await expect(config("")).rejects.toThrow("name the image");
});

test("a rolling update loses no request, and a broken image is rolled back", async () => {
  const { first, second, broken } = await buildImages();
  if ((await docker("info", "--format", "{{.Swarm.LocalNodeState}}")) !== "active") {
    await docker("swarm", "init", "--advertise-addr", "127.0.0.1", "--listen-addr", "127.0.0.1");
    afterTest(() => docker("swarm", "leave", "--force"));
  }
  const args = ["stack", "deploy", "--resolve-image", "never", "-c", stackFile(), STACK];
  const deploy = (IMAGE: string) => succeed("docker", args, { env: { IMAGE, ACCESS_LOG: "off" } });
  afterTest(async () => {
    await docker("stack", "rm", STACK);
    await slowly(async () => (await docker("ps", "-aq", "--filter", `name=${SERVICE}`)) === "");
  });

  await deploy(first);
  await slowly(allRun(first));
  const id = (await replicas())[0].split(" ")[1];
  const { HostConfig, Config } = JSON.parse(await docker("inspect", id))[0];
  const Memory = 256 * 2 ** 20;
  expect(HostConfig).toMatchObject({ Init: true, ReadonlyRootfs: true, CapDrop: ["ALL"], Memory });
  expect(Config.User).toBe("node");
  const heapLimit = await docker(
    "exec",
    id,
    "node",
    "-p",
    "v8.getHeapStatistics().heap_size_limit",
  );
  expect(Number(heapLimit)).toBeLessThan(Memory * 0.75);

  await underLoad(first, async () => {
    await deploy(second);
    await slowly(async () => (await service()).UpdateStatus?.State === "completed");
    await slowly(allRun(second));
  });

  const before = await replicas();
  await underLoad(first, async () => {
    await deploy(broken);
    await slowly(async () => (await service()).UpdateStatus?.State === "rollback_completed");
  });
  expect((await service()).Spec.TaskTemplate.ContainerSpec.Image).toBe(second);
  expect(await replicas()).toEqual(before);
});
