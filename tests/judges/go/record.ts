// npm run record: fills in Go's answers for the listed cases and for seeded random ones.
import { type Case, run } from "./case";
import { goVersion, startGo } from "./go-subject";
import { randomCases } from "./random";
import { LISTED, RANDOM, readCases, writeCases } from "./recordings";

async function main() {
  const go = await startGo();
  for (const file of [...LISTED, RANDOM]) {
    const recorded: Case[] = [];
    for (const testCase of file === RANDOM ? randomCases(1, 4000) : readCases(file)) {
      recorded.push(await run(go, testCase));
    }
    writeCases(file, recorded);
    console.log(`${file}: ${recorded.length} cases from ${goVersion()}`);
  }
  await go.stop();
}

main().catch((thrown) => {
  console.error(`record: ${thrown.message}`);
  process.exit(1);
});
