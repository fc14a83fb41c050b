// Runs a chain on both sides, and says how they differ.
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { type Chain, smaller } from "./chain";
import { visit } from "./client";
import { EXCUSES, type Outcome } from "./excuses";
import { Run } from "./run";
import { type Side, startOurs, startPlain } from "./sides";
import { breaches } from "./timeouts";

/** Whatever would have ended the process. The caller installs this, since that is a process's affair. */
export const exits: string[] = [];

async function observe(start: (run: Run) => Promise<Side>, chain: Chain, patience: number) {
  const run = new Run(chain);
  const { server, stop } = await start(run);
  server.once("connection", (socket) => (run.serverSocket = socket));
  server.prependListener("request", (req, res) => {
    if (req.url!.startsWith("/next")) return;
    run.hasArrived = true;
    if (chain.timesOut !== "never") res.on("close", () => (run.logged.res = res.statusCode));
  });
  const { deadline } = run;
  const port = (server.address() as AddressInfo).port;
  const got = await visit(port, run).catch((thrown) => `unreadable: ${thrown}`);
  await run.quiet(patience);
  // Late code may wait for ever for room on `res`, as on Node's own once that has closed.
  const isUnwinding = () => run.statuses.includes(undefined) && !run.timeout.signal.aborted;
  while (isUnwinding() && !deadline.aborted) await sleep(5);
  await stop();
  return { run, got: deadline.aborted ? "hangs" : got };
}

type Observed = Awaited<ReturnType<typeof observe>>;

/** What must agree: all that was observed, less what is excused. */
function comparable({ run, got }: Observed, judge: Observed): Outcome {
  const { chain, seen, stored, faults, events } = run;
  const outcome = { got: structuredClone(got), seen, stored, faults, events: new Set(events) };
  for (const { apply } of EXCUSES) apply(outcome, { chain, judge, isJudge: run === judge.run });
  return outcome;
}

/** Each part that differs, as [plain Express's, ours]. `patience` is the ms allowed for late work. */
export async function differences(chain: Chain, patience: number) {
  const before = exits.length;
  const [plain, ours] = await Promise.all(
    [startPlain, startOurs].map((start) => observe(start, chain, patience)),
  );
  const hasFired = ours.run.timeout.signal.aborted;
  const found = hasFired
    ? breaches(ours.run, ours.got!, plain.got!)
    : differing(comparable(plain, plain), comparable(ours, plain));
  const status = !hasFired && typeof ours.got === "object" && ours.got.status;
  const isMistaken = (learnt?: number) => learnt !== 0 && learnt !== status;
  if (status && ours.run.statuses.some(isMistaken))
    found["a wrapper's status"] = [status, ours.run.statuses];
  if (exits.length > before) found["the process exits"] = exits.slice(before);
  if (plain.got === "hangs") found["plain Express hangs, so it cannot judge"] = true;
  return Object.keys(found).length > 0 ? found : undefined;
}

function differing(expected, actual, path = ""): Record<string, unknown> {
  if (isDeepStrictEqual(expected, actual)) return {};
  const isRecord = (value) =>
    typeof value === "object" && value !== null && !(value instanceof Set);
  if (!isRecord(expected) || !isRecord(actual)) return { [path.slice(1)]: [expected, actual] };
  const keys = new Set([...Object.keys(expected), ...Object.keys(actual)]);
  return Object.assign(
    {},
    ...[...keys].map((key) => differing(expected[key], actual[key], `${path}.${key}`)),
  );
}

export async function shrink(chain: Chain, patience: number): Promise<Chain> {
  for (const candidate of smaller(chain)) {
    if (await differences(candidate, patience)) return shrink(candidate, patience);
  }
  return chain;
}
