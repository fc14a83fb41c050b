import { spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import net from "node:net";
import path from "node:path";
import { afterTest, until } from "./serve";

export const ROOT = path.join(__dirname, "../..");

/** Starts a process and collects its output. It is killed at the end of the test, if need be. */
export function start(command: string, args: string[], options: SpawnOptions = {}) {
  const env = { ...process.env, PORT: "", HOST: "", ACCESS_LOG: "", ...options.env };
  const child = spawn(command, args, { cwd: ROOT, ...options, env, stdio: "pipe" });
  const run = {
    child,
    stdout: "",
    stderr: "",
    exited: once(child, "close").then(([code]) => code as number | null),
    /** The port in the line that says where it listens. */
    async port() {
      const find = () => /Listening on http:\S+:(\d+)/.exec(run.stdout);
      await until(() => find() ?? child.exitCode !== null, 60_000);
      if (!find()) throw new Error(`it did not start: ${run.stderr}`);
      return Number(find()![1]);
    },
  };
  child.stdout.on("data", (data) => (run.stdout += data));
  child.stderr.on("data", (data) => (run.stderr += data));
  afterTest(() => child.kill("SIGKILL"));
  return run;
}

/** Starts an npm script. It is stopped by SIGTERM, since SIGKILL would leave npm's child running. */
export function startScript(script: string, args: string[], options: SpawnOptions) {
  const run = start("npm", ["run", "--silent", script, "--", ...args], options);
  afterTest(() => run.child.kill("SIGTERM") && run.exited);
  return run;
}

/** Runs a command to its end, and fails with its output unless it exits 0. */
export async function succeed(command: string, args: string[], options: SpawnOptions = {}) {
  const run = start(command, args, options);
  if ((await run.exited) === 0) return run.stdout;
  throw new Error(`${command} ${args.join(" ")} failed:\n${run.stdout}${run.stderr}`);
}

let portsGiven = 0;

/**
 * A port that no other test takes, before its server has started or after that has stopped.
 * It is below the range that port 0 draws from, in a block for this process.
 */
export async function freePort(): Promise<number> {
  for (let tries = 0; tries < 100; tries++) {
    const port = 10_000 + (process.pid % 200) * 100 + (portsGiven++ % 100);
    const server = net.createServer().listen(port, "127.0.0.1");
    const isFree = await once(server, "listening").catch(() => false);
    if (isFree) return once(server.close(), "close").then(() => port);
  }
  throw new Error("found no free port");
}
