// npm run test:go [-- --seed N --answers N]: sends random cases to Go and to this project.
import { isDeepStrictEqual, parseArgs } from "node:util";
import { type Case, run, type Subject } from "./case";
import { goVersion, startGo } from "./go-subject";
import { startOurs } from "./our-subject";
import { randomCases } from "./random";

const MAX_SHOWN = 10;

/** Each way to make a case smaller by one request, pattern or step. */
function* smaller(testCase: Case): Generator<Case> {
  for (const key of ["requests", "patterns", "steps"] as const) {
    for (const i of testCase[key].keys()) {
      yield { ...testCase, [key]: testCase[key].toSpliced(i, 1) };
    }
  }
}

async function differs(go: Subject, ours: Subject, testCase: Case): Promise<boolean> {
  const [expected, actual] = await Promise.all([run(go, testCase), run(ours, testCase)]);
  return !isDeepStrictEqual(expected, actual);
}

async function shrink(go: Subject, ours: Subject, testCase: Case): Promise<Case> {
  for (const candidate of smaller(testCase)) {
    if (await differs(go, ours, candidate)) return shrink(go, ours, candidate);
  }
  return testCase;
}

async function show(go: Subject, ours: Subject, testCase: Case) {
  console.log(`\ncase: ${JSON.stringify(testCase)}`);
  for (const [name, subject] of Object.entries({ "  Go": go, ours })) {
    const { refused, requests } = await run(subject, testCase);
    console.log(`${name}: ${JSON.stringify(requests[0]?.answer ?? { refused })}`);
  }
}

async function main() {
  const { values } = parseArgs({
    options: {
      seed: { type: "string", default: String(Date.now() % 1e9) },
      answers: { type: "string", default: "50000" },
    },
  });
  const [seed, wanted] = [Number(values.seed), Number(values.answers)];
  if (!Number.isInteger(seed) || !(wanted > 0))
    throw new Error("--seed and --answers take numbers");
  console.log(`Comparing with ${goVersion()}, seed ${seed}`);
  console.error = () => {}; // the cases hold bad header names and cookies on purpose

  const go = await startGo();
  const subjects = [await startOurs(), await startOurs({ onResponse: true })];
  const cases = randomCases(seed, wanted);
  let failed = 0;
  for (const [i, testCase] of cases.entries()) {
    const ours = subjects[i % 4 === 0 ? 1 : 0];
    if (!(await differs(go, ours, testCase))) continue;
    if (++failed <= MAX_SHOWN) await show(go, ours, await shrink(go, ours, testCase));
  }
  await Promise.all([go, ...subjects].map((subject) => subject.stop()));

  const answers = cases.reduce((sum, { requests }) => sum + requests.length, 0);
  console.log(`\n${answers} answers in ${cases.length} cases`);
  console.log(`${cases.length - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

main().catch((thrown) => {
  process.stderr.write(`test:go: ${thrown.message}\n`);
  process.exit(1);
});
