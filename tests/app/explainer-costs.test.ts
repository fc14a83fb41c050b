// A limit is checked before the work that it bounds. The benchmark has the times.
import { buildReport } from "../../src/app/explainer/report";
import { read } from "../support/docs";
import { start } from "../support/process";
import { FROM_SOURCE } from "../support/program";
import { ask } from "../support/raw";

const NODE_OPTIONS = /NODE_OPTIONS: (.*)/.exec(read("deploy/stack.yml"))![1];

test("within the heap of a replica, a path that many calls share does not end the app", async () => {
  const args = [...FROM_SOURCE, "src/main.ts", "--addr", "127.0.0.1:0", "--quiet"];
  const port = await start(process.execPath, args, { env: { NODE_OPTIONS } }).port();
  const patterns = `app.route("/${"a".repeat(32_000)}")${".get(h)".repeat(4500)}`;
  const { status, body } = await ask(port, `GET /explain?request=/&patterns=${patterns}`);
  expect([status, String(body)]).toEqual([400, expect.stringContaining("1000 characters")]);
});

test("a correction is offered for ten optional segments, and not for more", () => {
  const noteFor = (count: number) => buildReport("/:a?".repeat(count), "/").notes[0];
  expect(noteFor(10)).toContain('Did you mean "/{$}"?');
  expect(noteFor(11)).toMatch(/^Line 1: ":a\?" matches only that very text/);
});
