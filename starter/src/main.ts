// Wires the service together, runs it, and stops it.
import { Server } from "express-servemux";
import { logRequests } from "./log";
import { routes } from "./routes";
import { MemoryStore } from "./store";

/** How long running requests get after a signal. Docker kills the process at 10 s. */
const GRACE_MS = 5000;

async function main(): Promise<void> {
  const store = new MemoryStore();
  const handler = logRequests(console.log)(routes(store));
  const server = new Server({ addr: `:${process.env.PORT?.trim() || 3000}`, handler });

  const stop = (): void => {
    server.shutdown(AbortSignal.timeout(GRACE_MS)).catch(() => server.close());
  };
  process.on("SIGTERM", stop).on("SIGINT", stop);

  const { port } = await server.listen();
  console.log(`Listening on http://localhost:${port} (notes are in memory, and lost at a stop)`);
  await server.listenAndServe();
  // Every request is done by now, so this is the place to close a database.
}

main().catch((thrown: NodeJS.ErrnoException) => {
  const advice = thrown.syscall === "listen" ? ". Set PORT to a free port" : "";
  console.error(`Cannot serve: ${thrown.message}${advice}`);
  process.exit(1);
});
