// npm run bench [-- PART... --rounds N --seconds N --peers a,b]
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { CASES } from "./cases.js";
import { costs } from "./costs.js";
import { CONNECTIONS, here, NODE, outputOf } from "./harness.js";
import { memory, streams } from "./memory.js";
import { SERVERS, throughput } from "./throughput.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rounds: { type: "string", default: "15" },
    seconds: { type: "string", default: "1" },
    peers: { type: "string", default: Object.keys(SERVERS).slice(1).join() },
  },
});
const options = {
  rounds: +values.rounds,
  seconds: +values.seconds,
  peers: values.peers.split(","),
};

const PARTS = {
  ...Object.fromEntries(Object.keys(CASES).map((name) => [name, () => throughput(name, options)])),
  memory,
  streams,
  costs,
  registration: () => execFileSync(NODE, [here("registration.js")], { stdio: "inherit" }),
  explainer: () => execFileSync(NODE, [here("explainer.js")], { stdio: "inherit" }),
};

function demand(condition, message) {
  if (condition) return;
  console.error(`bench: ${message}`);
  process.exit(1);
}

demand(outputOf("wrk", "--version") && outputOf("taskset", "--version"), "install wrk and taskset");
demand(cpus().length >= 2, "the server and the load need a core each");
demand(
  [options.rounds, options.seconds].every((n) => Number.isInteger(n) && n > 0),
  "--rounds and --seconds take whole numbers",
);
demand(
  options.peers.every((peer) => peer in SERVERS),
  `the peers are ${Object.keys(SERVERS)}`,
);
demand(
  positionals.every((part) => part in PARTS),
  `the parts are ${Object.keys(PARTS)}`,
);

const packages = ["../node_modules/express", "node_modules/fastify", "node_modules/hono"].map(
  (folder) => {
    const { name, version } = JSON.parse(readFileSync(here(`${folder}/package.json`)));
    return `${name} ${version}`;
  },
);
console.log(`${cpus()[0].model}, ${cpus().length} cores; Node ${outputOf(NODE, "--version")}`);
console.log(
  `${packages.join(", ")}; ${outputOf("go", "version") ?? "no Go on PATH, so no Go peer"}`,
);
console.log(`${options.rounds} rounds of ${options.seconds} s, ${CONNECTIONS} connections`);

// This process reads logs and sends uploads, so it stays off the servers' core.
execFileSync("taskset", ["--all-tasks", "--cpu-list", "--pid", "1", String(process.pid)]);
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[part]();
