// Wires the service together, runs it, and stops it.
import "./env"; // first, so that every other file sees the settings
import { Server } from "express-servemux";
import { setTimeout as sleep } from "node:timers/promises";
import { flushLog, logRequests } from "./log";
import { routes } from "./routes";
import { MemoryStore } from "./store";

/** How long running requests get after a signal. Docker kills the process at 10 s. */
const GRACE_MS = 5000;
/** How long the readers of the log get after that. */
const LOG_GRACE_MS = 3000;

async function main(): Promise<void> {
  // If the reader of the log goes away, a write fails. With no listener, that ends the process.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

  const store = new MemoryStore();
  const handler = logRequests(console.log)(routes(store));
  const server = new Server({ addr: `:${process.env.PORT?.trim() || 3000}`, handler });

  const stop = (): void => {
    server.shutdown(AbortSignal.timeout(GRACE_MS)).catch(() => server.close());
  };
  process.on("SIGTERM", stop).on("SIGINT", stop);

  const { port } = await server.listen().catch((thrown: Error) => {
    console.error(`Cannot serve: ${thrown.message}. Set PORT to a free port`);
    process.exit(1);
  });
  console.log(`Listening on http://localhost:${port} (notes are in memory, and lost at a stop)`);
  await server.listenAndServe();
  // Close a database here. The handler of a request that was cut may still be running.

  // An open timer or connection would keep the process alive, so exit once the log is written.
  await Promise.race([flushLog(), sleep(LOG_GRACE_MS)]);
  process.exit(0);
}

void main(); // if it throws, Node prints the stack and exits
