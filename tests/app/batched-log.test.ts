import { PassThrough, Writable } from "node:stream";
import { BatchedLog } from "../../src/app/batched-log";
import { until } from "../support/serve";

test("lines that come together leave in one write", async () => {
  const write = jest.fn();
  const log = new BatchedLog(new Writable({ write }));
  for (const line of ["a", "b"]) log.print(line);
  await until(() => write.mock.calls.length);
  expect(write.mock.calls.map(([bytes]) => String(bytes))).toEqual(["a\nb\n"]);
});

test("a stalled reader costs 4 MiB at most, and is told what it missed", async () => {
  const out = new PassThrough();
  const log = new BatchedLog(out);
  for (let i = 1; i <= 10_000; i++) {
    log.print("x".repeat(999));
    if (i % 100 === 0) void log.flush();
  }
  expect(out.writableLength).toBeLessThan(4.01 * 2 ** 20);
  let text = "";
  out.on("data", (data) => (text += data));
  await log.flush();
  const dropped = [...text.matchAll(/^Dropped (\d+) lines/gm)].map(([, count]) => Number(count));
  expect(dropped.reduce((sum, count) => sum + count) + text.match(/^x/gm)!.length).toBe(10_000);
});
