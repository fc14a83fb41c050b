// Wires the service together, runs it, and stops it.
import "./env"; // first, so that every other file sees the settings
import { Server } from "express-servemux";
import { isIPv6 } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { logRequests } from "./log";
import { flushOutput, printError, printLine, serveOnIfReaderLeaves } from "./print";
import { routes } from "./routes";
import { MemoryStore } from "./store";

/** How long running requests get after a signal. Docker kills the process at 10 s. */
const GRACE_MS = 5000;
/** How long the readers of stdout and stderr get after that. */
const OUTPUT_GRACE_MS = 3000;

async function main(): Promise<void> {
  serveOnIfReaderLeaves();

  // An empty host means every network interface.
  const host = bracketIPv6(process.env.HOST?.trim() ?? "");
  const port = process.env.PORT?.trim() || "3000";
  const addr = `${host}:${port}`;

  const store = new MemoryStore();
  const handler = logRequests(printLine)(routes(store));
  const server = new Server({ addr, handler, errorLog: printError });

  process.on("SIGTERM", () => void stop(server)); // from Docker, or from npm run dev
  process.on("SIGINT", () => void stop(server)); // from Ctrl-C

  // listenAndServe alone would serve too, but it does not say when the port is open, or which
  // port PORT=0 has chosen. So listen opens it, and listenAndServe then only waits for the stop.
  const bound = await server.listen().catch(exitWithAdvice);
  const url = `http://${host || "localhost"}:${bound.port}`;
  printLine(`Listening on ${url} (notes are in memory, and lost at a stop)`);
  await server.listenAndServe();

  // Close a database here. The handler of a request that was cut may still be running.

  // An open timer or connection would keep the process alive, so exit once the output is written.
  await Promise.race([flushOutput(), sleep(OUTPUT_GRACE_MS)]);
  process.exit(0);
}

/** An IPv6 address has colons of its own, so it needs brackets before a port, as in [::1]:3000. */
function bracketIPv6(host: string): string {
  return isIPv6(host) ? `[${host}]` : host;
}

/** Takes no new request, and lets the running ones finish. Those that take too long are cut. */
async function stop(server: Server): Promise<void> {
  try {
    await server.shutdown(AbortSignal.timeout(GRACE_MS));
  } catch {
    await server.close();
  }
}

function exitWithAdvice(fault: Error): never {
  printError(`Cannot serve: ${fault.message}. Set PORT to a free port, and check HOST`);
  process.exit(1);
}

void main(); // if it throws, Node prints the stack and exits
