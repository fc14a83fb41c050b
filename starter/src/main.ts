// Wires the service together, runs it, and stops it.
import "./env"; // first, so that every other file sees the settings
import { Server } from "express-servemux";
import { setTimeout as sleep } from "node:timers/promises";
import { flushLog, limitBacklog, logRequests } from "./log";
import { routes } from "./routes";
import { MemoryStore } from "./store";

const GRACE_MS = 5000; // for running requests, after a signal. Docker kills the process at 10 s
const LOG_GRACE_MS = 3000; // for the readers of the log, after that

async function main(): Promise<void> {
  limitBacklog(process.stdout, (message) => console.log(message));
  limitBacklog(process.stderr, (message) => console.error(message));

  const host = process.env.HOST?.trim().replace(/^[^[].*:.*/, "[$&]") ?? ""; // ::1 needs brackets
  const addr = `${host}:${process.env.PORT?.trim() || 3000}`;
  const store = new MemoryStore();
  const handler = logRequests(console.log)(routes(store));
  const server = new Server({ addr, handler, errorLog: console.error });

  const stop = (): void =>
    void server.shutdown(AbortSignal.timeout(GRACE_MS)).catch(() => server.close());
  process.on("SIGTERM", stop).on("SIGINT", stop);

  const { port } = await server.listen().catch((thrown: Error) => {
    console.error(`Cannot serve: ${thrown.message}. Set PORT to a free port, and check HOST`);
    process.exit(1);
  });
  const url = `http://${host || "localhost"}:${port}`;
  console.log(`Listening on ${url} (notes are in memory, and lost at a stop)`);
  await server.listenAndServe();
  // Close a database here. The handler of a request that was cut may still be running.

  // An open timer or connection would keep the process alive, so exit once the log is written.
  await Promise.race([flushLog(), sleep(LOG_GRACE_MS)]);
  process.exit(0);
}

void main(); // if it throws, Node prints the stack and exits
