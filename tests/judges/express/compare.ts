// npm run test:express [-- --seed N --chains N --nodes 20,22,24,26 --only CHAIN]
// Sends random chains to plain Express and across the layer.
import { execFileSync } from "node:child_process";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { binaryOf } from "../../support/node-versions";
import { judgeChains } from "./random";

const MAX_SHOWN = 10;

async function main() {
  const { values } = parseArgs({
    options: {
      seed: { type: "string", default: String(Date.now() % 1e9) },
      chains: { type: "string", default: "5000" },
      nodes: { type: "string" },
      only: { type: "string" },
    },
  });
  const [seed, chains] = [Number(values.seed), Number(values.chains)];
  if (!Number.isInteger(seed) || !(chains > 0)) throw new Error("--seed and --chains take numbers");

  const binaries = values.nodes?.split(",").map(binaryOf) ?? [process.execPath];
  for (const [i, binary] of binaries.entries()) {
    const version = String(execFileSync(binary, ["--version"])).trim();
    console.log(`Comparing with plain Express on Node ${version}, seed ${seed + i}`);
    const share = { seed: seed + i, chains, only: values.only, parts: availableParallelism() };
    const { judged, unsteady, failures } = await judgeChains(share, binary);
    for (const shown of unsteady.slice(0, MAX_SHOWN))
      console.log(`\nagreed only when alone: ${shown}`);
    for (const shown of failures.slice(0, MAX_SHOWN)) console.log(`\ndiffers: ${shown}`);
    console.log(`\n${unsteady.length} agreed only when alone`);
    console.log(`${judged - failures.length} passed, ${failures.length} failed\n`);
    if (failures.length > 0) process.exitCode = 1;
  }
}

main().catch((thrown) => {
  process.stderr.write(`test:express: ${thrown.message}\n`);
  process.exit(1);
});
