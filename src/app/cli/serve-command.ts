import { setTimeout as sleep } from "node:timers/promises";
import { getSystemErrorMap } from "node:util";
import { Server } from "express-servemux";
import { joinAddress, parseAddress } from "../../http/formats/address";
import { accessLog } from "../access-log";
import { createApp } from "../app";
import { BatchedLog } from "../batched-log";
import { examples } from "../catalog";
import { loadMain } from "../lessons/load";
import { stopTypeCheck } from "../lessons/type-check";
import { listeningLine } from "./listening";
import { UsageError } from "./usage";

/** How long running requests get after a signal. Docker kills the process at 10 s. */
const GRACE_MS = 5000;
/** How long the readers of stdout and stderr get after that. */
const LOG_GRACE_MS = 3000;

export async function serveCommand(
  name: string | undefined,
  options: { addr?: string; quiet?: boolean },
): Promise<void> {
  if (name !== undefined && !examples.some((known) => known.name === name)) {
    throw new UsageError(`unknown example ${JSON.stringify(name)}; --list shows them all`);
  }
  if (options.addr === "") throw new UsageError("--addr is empty; give one such as :8080");
  const example = name === undefined ? undefined : loadMain(name);
  const addr = options.addr ?? addressFromEnvironment(example?.addr ?? ":3000");
  const served = example?.default ?? createApp();
  const log = new BatchedLog(process.stdout);
  const handler = !options.quiet && wantsAccessLog() ? accessLog(log.print)(served) : served;
  const server = new Server({ addr, handler });

  const stop = (): void => {
    stopTypeCheck();
    void server
      .shutdown(AbortSignal.timeout(GRACE_MS))
      .catch(() => {
        console.error(`Cut the requests that were still running after ${GRACE_MS / 1000} s`);
        return server.close();
      })
      .then(() => Promise.race([Promise.all([log.flush(), flushStderr()]), sleep(LOG_GRACE_MS)]))
      .finally(() => process.exit(0));
  };
  process.on("exit", () => void log.flush()); // after a crash too
  // Not once: under npm, one Ctrl-C arrives twice.
  process.on("SIGTERM", stop).on("SIGINT", stop);

  const bound = await server.listen().catch((thrown: unknown) => {
    throw new UsageError(whyNotListening(addr, thrown as NodeJS.ErrnoException));
  });
  if (example?.banner) console.log(example.banner(bound.port));
  console.log(listeningLine(bound));
}

function flushStderr(): Promise<unknown> {
  return new Promise((resolve) => process.stderr.write("", resolve));
}

function addressFromEnvironment(fallback: string): string {
  const own = parseAddress(fallback);
  const host = setting("HOST")?.replace(/^\[(.*)\]$/, "$1") ?? own.host ?? "";
  const port = setting("PORT") ?? String(own.port);
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new UsageError(`PORT must be a number from 0 to 65535, not ${JSON.stringify(port)}`);
  }
  return joinAddress(host, Number(port));
}

function wantsAccessLog(): boolean {
  const value = setting("ACCESS_LOG") ?? "on";
  if (/^(on|true|1)$/i.test(value)) return true;
  if (/^(off|false|0)$/i.test(value)) return false;
  throw new UsageError(`ACCESS_LOG must be on or off, not ${JSON.stringify(value)}`);
}

/** An environment variable. An empty one counts as unset. */
function setting(name: string): string | undefined {
  const value = process.env[name]?.trim();
  return value === "" ? undefined : value;
}

function whyNotListening(
  addr: string,
  { code, errno = 0, message }: NodeJS.ErrnoException,
): string {
  const cause = getSystemErrorMap().get(errno)?.[1];
  if (cause === undefined) return message;
  const move = "choose another address with --addr, PORT or HOST";
  const advice = code === "EADDRINUSE" ? `stop the server that has it, or ${move}` : move;
  return `cannot listen on ${addr}: ${cause}; ${advice}`;
}
