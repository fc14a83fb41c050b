// Runs a chain on both sides, and says how they differ.
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { type Chain, smaller } from "./chain";
import { visit } from "./client";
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

const ERROR_PAGE = [
  "content-type",
  "content-length",
  "content-encoding",
  "transfer-encoding",
].concat(["content-security-policy", "x-content-type-options"]);

/** What must agree. Each thing that it leaves out is in docs/express.md or docs/limits.md. */
function comparable({ run, got }: Observed, judge: Observed) {
  const { chain, seen, stored, faults, events } = run;
  const { host, end, answer, leaves, framing, bodySize, bodyType } = chain;
  if (leaves !== "never") {
    // Whether a file was through when its client left is a race. So is a failure that it interrupts.
    const isRace = leaves === "downloading" || (leaves === "uploading" && answer === "echo");
    // The layer may save more, since it answers where plain Express leaves a stream hanging.
    const isSaved = isRace || judge.run.stored.length === 0 || stored;
    // The departure is an error to the app's handlers, as in plain Express, but never to Server's log.
    const isJudge = run === judge.run;
    const isExcused = (fault: string) =>
      /^failed: (boom|Unexpected end of form)/.test(fault) ||
      (/^failed: (Request )?aborted/.test(fault) && (isJudge || host === "toExpress"));
    // Likewise, it tells a request of the departure where Node, having answered, does not.
    const missed = [...judge.run.events].filter((event) => !events.has(event));
    return { got, seen, isSaved, missed, faults: faults.filter((fault) => !isExcused(fault)) };
  }
  if (typeof got !== "object") return { got, seen, faults };

  const headers = { ...got.headers };
  delete headers.date;
  delete headers["keep-alive"];
  headers["set-cookie"] &&= headers["set-cookie"].map((cookie) => cookie.replace(/=[^;]*/, ""));
  const answered: any = { ...got, headers };
  const common = { got: answered, seen, stored, faults, events: new Set(events) };

  // The answer to an error is Express's page there, and plain text here.
  const judged: any = judge.got;
  if (judged.headers?.["content-security-policy"]) {
    for (const name of ERROR_PAGE) delete headers[name];
    delete answered.body;
  }
  // A handler's own throw discards the headers that were set within the layer.
  const isThrow = ["throws", "fails midway"].includes(answer) && (end === "w" || end === "res");
  if (isThrow && got.status === 500) delete answered.headers;
  // Server asks for a body only when it is read, and does not receive a large one in vain.
  const isCostly = bodyType !== "" && (framing === "expect" || bodySize > 256 * 1024);
  if (host !== "toExpress" && isCostly && !judge.run.wasRead) {
    delete answered.next;
    delete headers.connection;
    common.events.delete("req close");
  }
  return common;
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
