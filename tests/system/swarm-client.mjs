// Asks the service `app` until its input ends, for five minutes at most, and prints a tally.
import { once } from "node:events";
import http from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const KINDS = {
  "kept-alive": { path: "/hello", ending: "Hello\n", agent: new http.Agent({ keepAlive: true }) },
  fresh: { path: "/hello", ending: "Hello\n", agent: false },
  streaming: { path: "/examples/stream/ticks", ending: "tick 5\n\n", agent: false },
};

let deadline = Date.now() + 300_000;
process.stdin.resume().on("end", () => (deadline = 0));
const tally = { failures: [] };

async function ask(kind, { path, ending, agent }) {
  for (let count = 0; count < 20_000 && Date.now() < deadline; count++) {
    try {
      const signal = globalThis.AbortSignal.timeout(10_000);
      const [response] = await once(
        http.get({ host: "app", port: 3000, path, agent, signal }),
        "response",
      );
      const body = await text(response);
      if (response.statusCode !== 200 || !body.endsWith(ending)) throw new Error(`got ${body}`);
      tally[kind] = (tally[kind] ?? 0) + 1;
    } catch (thrown) {
      tally.failures.push(`${kind}: ${thrown.message}`);
    }
    await sleep(15);
  }
}

console.log("started");
await Promise.all(Object.entries(KINDS).flatMap((entry) => [1, 2, 3].map(() => ask(...entry))));
console.log(JSON.stringify(tally));
process.exit();
