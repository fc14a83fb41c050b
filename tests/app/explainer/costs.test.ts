// A limit is checked before the work that it bounds. The benchmark has the times.
import { buildReport } from "../../../src/app/explainer/report/report";
import { read } from "../../support/docs";
import { start } from "../../support/process";
import { FROM_SOURCE } from "../../support/program";
import { ask } from "../../support/raw";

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

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");
const MUX = "m := http.NewServeMux()\n";

test.each([
  ["1000 characters", `r.Group("${"/a".repeat(300)}").GET("${"/b".repeat(300)}", h)`],
  [
    "200 patterns",
    `r0.get("/", h)\n${lines(30, (i) => `r${i + 1}.use("/a", r${i}).use("/b", r${i})`)}`,
  ],
  [
    "20000 characters",
    `g := r.Group("/${"a".repeat(900)}")\n${lines(30, (i) => `g.GET("/${i}", h)`)}`,
  ],
  ["2000 routers", lines(2001, () => "express()")],
  [
    "5000 groups",
    lines(30, (i) => `r${i + 1}.use("/a", r${i}).use("/b", r${i})`) + "\nr0 = Router()",
  ],
  ["20 servers", MUX + lines(21, (i) => `http.ListenAndServe(":${i}", m)`)],
  ["50000 names", lines(50_001, (i) => `a${i}()`)],
  ["100000 uses", MUX + "m;".repeat(100_001)],
  ["24 steps", `${MUX}m.Handle("/a/", http.StripPrefix("/a", m))`],
])("past the limit of %s, a paste is refused", (limit, program) => {
  expect(buildReport(program, "/a".repeat(20)).refusal).toContain(limit);
});

test("a long chain of middleware ends, and is listed", () => {
  const wrapped = lines(5000, (i) => `h${i + 1} := wrap(h${i})`);
  const program = `h0 := http.NewServeMux()\nh0.Handle("/", h)\n${wrapped}\nhttp.Serve(l, h5000)`;
  expect(buildReport(program, "/")).toMatchObject({
    hops: [{ pattern: "/", remarks: [expect.stringContaining("cannot tell")] }],
    unread: [{ text: "h1 := wrap(h0)" }],
  });
});
