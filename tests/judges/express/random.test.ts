// A short sample of what npm run test:express runs by the thousand.
import { read } from "../../support/docs";
import { judgeChains } from "./random";
import { EXCUSES } from "./random/excuses";

test("random chains come out as on plain Express", async () => {
  const { judged, failures } = await judgeChains({ seed: 2026, chains: 200, parts: 1 });
  expect([judged, failures.join("\n")]).toEqual([200, ""]);
}, 300_000);

const allowances = EXCUSES.flatMap(({ name, allowedBy }) =>
  Array.isArray(allowedBy) ? { name, page: allowedBy[0], words: allowedBy[1] } : [],
);

test.each(allowances)("$page allows an excuse: $name", ({ page, words }) => {
  expect(read(page)).toContain(words);
});
