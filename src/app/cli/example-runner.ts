// `npm run example` loads this ahead of the program. The examples stay as plain as Go's, which
// listen in silence, and this speaks for them: on stderr, so that their own output is unchanged.
import { subscribe } from "node:diagnostics_channel";
import type { AddressInfo, Server } from "node:net";
import path from "node:path";
import { listeningLine } from "./listening";

subscribe("tracing:net.server.listen:asyncEnd", (message) => {
  const bound = (message as { server: Server }).server.address() as AddressInfo | string;
  const info = typeof bound === "string" ? { address: bound, family: "unix", port: 0 } : bound;
  console.error(listeningLine(info));
});

process.on("uncaughtExceptionMonitor", (thrown: unknown) => {
  const { code, port } = Object(thrown) as { code?: string; port?: number };
  if (code !== "EADDRINUSE" || !(Number(port) > 0)) return;
  const file = path.relative(".", process.argv[1] ?? "");
  console.error(`Port ${port} is taken. Stop the server that has it, or change addr in ${file}`);
  process.exit(1);
});
