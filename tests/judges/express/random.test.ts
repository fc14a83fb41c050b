// A short sample of what npm run test:express runs by the thousand.
import { judgeChains } from "./random";

test("random chains come out as on plain Express", async () => {
  const { judged, failures } = await judgeChains({ seed: 2026, chains: 200, parts: 1 });
  expect([judged, failures.join("\n")]).toEqual([200, ""]);
}, 300_000);
