// What a hostile paste costs the explainer, within the heap of deploy/stack.yml: as the longest URL
// that the page takes, and as the largest program that the command takes.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { HEAP, here, median, printTable } from "./harness.js";

const PAGE_BYTES = 64_000;
const COMMAND_BYTES = 2 ** 20;
const APP = 'const app = express(); app.get("/a", h);\n';
const MUX = 'package main\nm0 := http.NewServeMux()\nm0.Handle("/a", h)\n';

const list = (length, item) => Array.from({ length }, (_, i) => item(i)).join("");

/** As many of `piece(i)` as fit between `start` and `end`. */
const filled = (start, piece, end = "") =>
  function paste(bytes) {
    const parts = [start];
    for (let i = 0, size = start.length + end.length; ; i++) {
      const next = typeof piece === "string" ? piece : piece(i);
      if ((size += Buffer.byteLength(next)) > bytes) return parts.join("") + end;
      parts.push(next);
    }
  };

/** Up to 200 lines, each as long as they can all be. `line` gets the room that it has. */
const table = (line, start = "") =>
  function paste(bytes) {
    const room = Math.min(Math.floor((bytes - start.length) / 198), 980);
    return start + list(198, (i) => `${line(i, room - 30)}\n`);
  };

/** Patterns that differ only at their ends, so that the check for conflicts reads all of each. */
const shape = (i, room) =>
  `${list(Math.floor(room / 2), (at) => (at === i ? "/{x}" : "/a"))}/p${i}`;

/** Each is a paste for a size, and perhaps a request. */
const SHAPES = {
  "Open quotes": [filled(APP, `"a\n'b\n“c\n`)],
  "Items of a list": [filled(APP, "- > **a** `b`\n")],
  "Rows of a table": [filled(APP, "|a|\n")],
  Prose: [filled(APP, "A b /c\n")],
  "Long lines of marks": [
    filled(APP, (i) => `${["> ", "- ", "` ", "a ", "**"][i % 5].repeat(990)}x\n`),
  ],
  "Spaces that cannot be seen": [filled(APP, "a\u200b\n")],
  "Escaped quotes": [filled(APP, '\\"\\\n')],
  "Open comments": [filled(APP, "/* /")],
  "Open templates": [filled(APP, "`${")],
  "Open regular expressions": [filled(APP, "=/[")],
  "Open brackets": [filled(APP, "([{")],
  "Closed brackets": [filled(APP, "([{}])")],
  "Nested calls": [filled(APP, `${"app.use(".repeat(900)}${")".repeat(900)}`)],
  "Calls in a chain": [filled(APP, "a(b).")],
  "Short calls": [filled(`${APP}function f(a) {}`, "f();")],
  "Many arguments": [filled(`${MUX}f(`, "a,")],
  "Routes that cannot be read": [filled(APP, "app.get(p,h)\n")],
  "Lines that are not read": [filled(APP, 'app.use("/a",b)\n')],
  "A router's name, again and again": [filled("a=express();", "a;")],
  "Calls on a router": [filled("a=express();", "a.b();")],
  "Functions in functions": [filled(APP, "a=>")],
  "Functions that call each other": [
    filled(MUX, (i) => `func f${i}() H { return f${i + 1}() }\n${`f${i}();`.repeat(18)}\n`),
  ],
  "Assignments in a row": [filled(APP, "a=")],
  Fields: [filled(`${APP}x={b:app};`, (i) => `a${i % 40_000}.b;`)],
  "Middleware in middleware": [
    filled(MUX, (i) => `m${i + 1} := f(m${i}, m${i})\nhttp.ListenAndServe(a, m${i})\n`),
  ],
  "A long path that many calls share": [filled(`app.route("/${"a".repeat(32_000)}")`, ".get(h)")],
  "A long prefix on every route": [
    table((i) => `g.GET("/${i}", h)`, `g := r.Group("${"/:a".repeat(32)}")\n`),
  ],
  "Each router twice in the next": [
    () => list(900, (i) => `r${i + 1}.use("/a",r${i});r${i + 1}.use("/b",r${i});\n`),
  ],
  "Many optional segments": [table((i, room) => `/${i}${"/:a?".repeat(room / 4)}`)],
  "Ten optional segments": [
    table((i, room) => `/${i}${"/:a".repeat(room / 3 - 10)}${"/:a?".repeat(10)}`),
    "/a".repeat(499),
  ],
  "Long patterns that nearly conflict": [table(shape), "/a".repeat(499)],
  "A mux behind itself": [
    table(shape, `${MUX}m0.Handle("/b/", http.StripPrefix("/b", m0))\n`),
    `${"/b".repeat(11)}${"/a".repeat(480)}`,
  ],
  "Many routers to start at": [
    table((i, room) => `r${i}.Handle("${shape(i, room)}", h)`),
    "/a".repeat(499),
  ],
  "All of those": [filled(APP, `"a\n/* */\`\${x}\`([{}])app.get(p,h)\n'`)],
};

/** Prints the processor time of one request for the page, with no character of it escaped. */
async function timePage(name) {
  const { explainPage } = await import("../dist/app/pages/explain-page.js");
  const { ResponseRecorder } = await import("../dist/http/httptest.js");
  const [paste, request = "/a"] = SHAPES[name];
  const query = new URLSearchParams({ patterns: paste(PAGE_BYTES), request });
  const before = process.cpuUsage();
  explainPage(new ResponseRecorder(), { url: { query: () => query } });
  const { user, system } = process.cpuUsage(before);
  console.log((user + system) / 1000);
}

function run(args, input) {
  const began = performance.now();
  const done = spawnSync(process.execPath, [...HEAP, ...args], { input, maxBuffer: Infinity });
  assert(done.status <= 1 && !done.signal && !/\n {4}at /.test(done.stderr), String(done.stderr));
  return { ms: performance.now() - began, stdout: done.stdout };
}

function rowOf([name, [paste, request = "/a"]]) {
  const input = paste(COMMAND_BYTES);
  const page = () => Number(run([fileURLToPath(import.meta.url), name]).stdout);
  const command = () => run([here("../dist/main.js"), "explain", request], input).ms;
  return [name, ...[page, command].map((time) => median([time(), time(), time()]).toFixed(0))];
}

if (process.argv[2]) await timePage(process.argv[2]);
else {
  printTable("The explainer on a hostile paste, in ms", [
    ["Made of", "The page: processor time", "The command: whole time"],
    ...Object.entries(SHAPES).map(rowOf),
  ]);
}
