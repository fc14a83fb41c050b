// One deadline bounds the time. A limit on memory is checked before the work that it bounds.
import { withinDeadline } from "../../../src/app/explainer/deadline";
import { explainPage } from "../../../src/app/pages/explain-page";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";
import { read } from "../../support/docs";
import { buildReport } from "../../support/explainer";
import { start } from "../../support/process";
import { FROM_SOURCE } from "../../support/program";
import { ask } from "../../support/raw";

const NODE_OPTIONS = /NODE_OPTIONS: (.*)/.exec(read("deploy/stack.yml"))![1];

/** Starts the app with the heap of a replica, and gives a function that asks its explainer. */
async function replica() {
  const args = [...FROM_SOURCE, "src/main.ts", "--addr", "127.0.0.1:0", "--quiet"];
  const port = await start(process.execPath, args, { env: { NODE_OPTIONS } }).port();
  return async (patterns: string) => {
    const escaped = patterns.replace(/[\s%&#+]/g, encodeURIComponent);
    const { status, body } = await ask(port, `GET /explain?request=/a&patterns=${escaped}`);
    return [status, String(body)] as const;
  };
}

test("within the heap of a replica, a path that many calls share does not end the app", async () => {
  const explain = await replica();
  const patterns = `app.route("/${"a".repeat(32_000)}")${".get(h)".repeat(4500)}`;
  expect(await explain(patterns)).toEqual([400, expect.stringContaining("1000 characters")]);
});

const SLOW_LINK = `.a${"<c".repeat(13)}<>()`;
/** With no deadline it takes minutes. That is longer than any URL, so that a fast machine stops too. */
const ENDLESS = `app.get("/a",h);\nx${SLOW_LINK.repeat(1e6 / SLOW_LINK.length)}`;

test("the page stops at its deadline, and its next report is right", () => {
  const explain = (patterns: string) => {
    const w = new ResponseRecorder();
    explainPage(w, newRequest("GET", `/?${new URLSearchParams({ patterns, request: "/a" })}`));
    return [w.code, w.text()];
  };
  expect(explain(ENDLESS)).toEqual([400, expect.stringContaining("stopped after 2 s")]);
  expect(explain("/a")).toEqual([200, expect.stringContaining("Goes to a handler")]);
});

test("the command stops at its deadline", async () => {
  const run = start(process.execPath, [...FROM_SOURCE, "src/main.ts", "explain", "/a"]);
  run.child.stdin.end(ENDLESS);
  expect([await run.exited, run.stdout, run.stderr]).toEqual([
    1,
    "",
    expect.stringContaining("stopped after 10 s"),
  ]);
});

test("work that is stopped within a mux leaves the stacks of later errors whole", () => {
  const { stackTraceLimit } = Error;
  const work = () => {
    for (Error.stackTraceLimit = 0; ;);
  };
  expect(() => withinDeadline(50, work)).toThrow("stopped after");
  expect(Error.stackTraceLimit).toBe(stackTraceLimit);
});

test("a correction is offered for any number of optional segments", () => {
  expect(buildReport("/:a?".repeat(30), "/").notes[0]).toContain('Did you mean "/{$}"?');
});

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");
const MUX = "m := http.NewServeMux()\n";

test("a path that has the words of a reference quotes no other line", async () => {
  const path = lines(118, (i) => `line ${i + 2}`)
    .replaceAll("\n", "-")
    .slice(0, 980);
  const comments = lines(118, () => `//${'"'.repeat(118)}`);
  const mounts = lines(199, (i) => `app.use("/${i}",r);`);
  const explain = await replica();
  const [status, page] = await explain(`r.get("/${path}",h);\n${comments}\n${mounts}`);
  const quotes = page.match(/(?<=class="quote">)[^<]*/g)!;
  expect([status, quotes.filter((quote) => !quote.includes("r.get("))]).toEqual([200, []]);
  expect(page.length).toBeLessThan(2e6);
});

test.each([
  ["1000 characters", `r.Group("${"/a".repeat(300)}").GET("${"/b".repeat(300)}", h)`],
  [
    "200 patterns",
    `r0.get("/", h)\n${lines(30, (i) => `r${i + 1}.use("/a", r${i}).use("/b", r${i})`)}`,
  ],
  ["2000 routers", lines(2001, () => "express()")],
  [
    "5000 groups",
    lines(30, (i) => `r${i + 1}.use("/a", r${i}).use("/b", r${i})`) + "\nr0 = Router()",
  ],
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

/** Each router is mounted in the one before it, and `end` may close the ring. */
const row = (length: number, end: string) =>
  `${lines(length, (i) => `const r${i} = Router();`)}
  ${lines(length - 1, (i) => `r${i}.use(r${i + 1});`)}\nr${length - 1}.${end};`;

test.each([1, 2, 6, 7, 50, 1990])("a ring of %i mounts is refused, and a row is not", (length) => {
  for (const end of ['use("/a", r0)', "use(r0)", 'use("/a", auth(r0))']) {
    expect(buildReport(row(length, end), "/a").refusal).toContain("make a ring");
  }
  for (const end of ['get("/a", h)', 'get("/a", h).use("/", docsFor(r0));\nr0.listen(80)']) {
    expect(buildReport(row(length, end), "/a").hops[0].pattern).toBe("GET /a");
  }
});
