// Judges one share of a seed's chains in this process, and sends back those that differ.
import { inspect } from "node:util";
import { type Chain, describeChain, parseChain, randomChains } from "./chain";
import { differences, exits, shrink } from "./judge";

export interface Share {
  seed: number;
  chains: number;
  part: number;
  parts: number;
  /** One chain as a report shows it, in place of random ones. */
  only?: string;
}

export interface Report {
  judged: number;
  /** Those that differed in the crowd, and never when they were run again alone. */
  unsteady: string[];
  failures: string[];
}

const [SIDE_BY_SIDE, MAX_SHRUNK, RETRIES] = [8, 3, 3];
const [HASTY_MS, PATIENT_MS] = [10, 60];

async function judge({ seed, chains, part, parts, only }: Share): Promise<Report> {
  const all = only ? [parseChain(only)] : randomChains(seed, chains);
  const waiting = all.filter((_, i) => i % parts === part);
  const report: Report = { judged: waiting.length, unsteady: [], failures: [] };
  const suspects: [Chain, object][] = [];
  const lane = async () => {
    for (let chain; (chain = waiting.shift());) {
      const found = await differences(chain, HASTY_MS);
      if (found) suspects.push([chain, found]);
    }
  };
  await Promise.all(Array.from({ length: SIDE_BY_SIDE }, lane));

  // In the crowd, late work may not have been waited for, and an exit cannot be put down to one chain.
  for (const [chain, first] of suspects) {
    if (report.failures.length >= MAX_SHRUNK) {
      report.failures.push(show(chain, first));
      continue;
    }
    let found;
    for (let i = 0; i < RETRIES && !found; i++) found = await differences(chain, PATIENT_MS);
    if (!found) report.unsteady.push(show(chain, first));
    else {
      const small = await shrink(chain, PATIENT_MS);
      report.failures.push(show(small, (await differences(small, PATIENT_MS)) ?? found));
    }
  }
  if (exits.length > 0 && report.failures.length === 0) report.failures.push(`exits: ${exits[0]}`);
  return report;
}

function show(chain: Chain, found: object): string {
  return `${describeChain(chain)}\n${inspect(found, { depth: 4, breakLength: 100 })}`;
}

process.on("disconnect", () => process.exit(1));
process.on("uncaughtException", (thrown) => exits.push(thrown?.stack ?? inspect(thrown)));
process.on(
  "warning",
  (warning) => warning.name.startsWith("MaxListeners") && exits.push(warning.message),
);
judge(JSON.parse(process.argv[2])).then(
  (report) => process.send!(report, () => process.exit()),
  (thrown) => {
    console.error(thrown);
    process.exit(1);
  },
);
