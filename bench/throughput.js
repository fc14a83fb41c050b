import { execFileSync } from "node:child_process";
import { CASES } from "./cases.js";
import { checkAnswer, here, load, median, NODE, outputOf, printTable, start } from "./harness.js";

const WARM_UP_SECONDS = 3;

export const SERVERS = {
  servemux: [NODE, here("servers/servemux.js")],
  express: [NODE, here("servers/express.js")],
  "express-no-etag": [NODE, here("servers/express.js"), "--no-etag"],
  fastify: [NODE, here("servers/fastify.js")],
  "fastify-fixed": [NODE, here("servers/fastify.js"), "--fixed-headers"],
  hono: [NODE, here("servers/hono.js")],
  node: [NODE, here("servers/node.js")],
};

const app = [NODE, here("../dist/main.js"), "--addr", "127.0.0.1:0"];
const APPS = { app, "app-quiet": [...app, "--quiet"] };

if (outputOf("go", "version")) {
  SERVERS.go = [here("node_modules/.cache/go-server")];
  execFileSync("go", ["build", "-o", SERVERS.go[0], here("servers/main.go")]);
}

export async function throughput(name, { rounds, seconds, peers }) {
  const testCase = CASES[name];
  const entrants = [];
  const chosen = peers.filter((peer) => testCase.only?.includes(peer) ?? true);
  for (const peer of testCase.servers ?? ["servemux", ...chosen]) {
    const server = await start(SERVERS[peer] ?? APPS[peer], testCase);
    await checkAnswer(server, testCase);
    await load(server, testCase, WARM_UP_SECONDS);
    entrants.push({ peer, server, results: [] });
  }
  // Each round visits every server, in alternating order, so that drift hits them all alike.
  for (let round = 0; round < rounds; round++) {
    for (const { server, results } of round % 2 ? entrants.toReversed() : entrants) {
      results.push({ ...(await load(server, testCase, seconds)), mib: server.residentMiB() });
    }
  }
  for (const { server } of entrants) server.stop();

  const ours = entrants[0].results;
  const rows = entrants.map(({ peer, results }) => {
    const middle = (field) => median(results.map((result) => result[field]));
    const ratios = results.map(({ rate }, round) => ours[round].rate / rate);
    const range = `${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)}`;
    const ratio = results === ours ? "" : `${median(ratios).toFixed(2)}× (${range})`;
    return [
      peer,
      (middle("rate") / 1000).toFixed(1),
      ratio,
      middle("p99").toFixed(1),
      middle("mib").toFixed(0),
    ];
  });
  printTable(name, [["Server", "k req/s", "Ours against it", "p99 ms", "MiB"], ...rows]);
}
