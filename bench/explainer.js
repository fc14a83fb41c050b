// What a hostile paste costs the explainer, within the heap of deploy/stack.yml: as the longest URL
// that the page takes, and as the largest program that the command takes. A deadline bounds the
// time, so there is one slow shape. The others take much memory, which a deadline does not bound.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { HEAP, here, printTable } from "./harness.js";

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
  "Type arguments, until the deadline": [filled(`${APP}x`, `.a${"<c".repeat(13)}<>()`)],
  "Open brackets": [filled(APP, "([{")],
  "Open quotes": [filled(APP, `"a\n'b\n“c\n`)],
  "Calls on a router": [filled("a=express();", "a.b();")],
  "Routes that cannot be read": [filled(APP, "app.get(p,h)\n")],
  Servers: [filled(MUX, (i) => `http.Serve(${i},m0)\n`)],
  "Functions in functions": [filled(APP, "a=>")],
  "Each router twice in the next": [
    () => list(900, (i) => `r${i + 1}.use("/a",r${i});r${i + 1}.use("/b",r${i});\n`),
  ],
  "Many optional segments": [table((i, room) => `/${i}${"/:a?".repeat(room / 4)}`)],
  "A mux behind itself": [
    table(shape, `${MUX}m0.Handle("/b/", http.StripPrefix("/b", m0))\n`),
    `${"/b".repeat(11)}${"/a".repeat(480)}`,
  ],
};

/** Prints the time of one request for the page, with no character of it escaped, and the peak. */
async function measurePage(name) {
  const { explainPage } = await import("../dist/app/pages/explain-page.js");
  const { ResponseRecorder } = await import("../dist/http/httptest.js");
  const [paste, request = "/a"] = SHAPES[name];
  const query = new URLSearchParams({ patterns: paste(PAGE_BYTES), request });
  const began = performance.now();
  explainPage(new ResponseRecorder(), { url: { query: () => query } });
  console.log(JSON.stringify([performance.now() - began, process.resourceUsage().maxRSS / 1024]));
}

function run(args, input) {
  const began = performance.now();
  const done = spawnSync(process.execPath, [...HEAP, ...args], { input, maxBuffer: Infinity });
  assert(done.status <= 1 && !done.signal && !/\n {4}at /.test(done.stderr), String(done.stderr));
  return { ms: performance.now() - began, stdout: done.stdout };
}

function rowOf([name, [paste, request = "/a"]]) {
  const input = paste(COMMAND_BYTES);
  const page = JSON.parse(run([fileURLToPath(import.meta.url), name]).stdout);
  const command = run([here("../dist/main.js"), "explain", request], input).ms;
  return [name, ...[...page, command].map((figure) => figure.toFixed(0))];
}

if (process.argv[2]) await measurePage(process.argv[2]);
else {
  printTable("The explainer on a hostile paste", [
    ["Made of", "The page, ms", "Its process at the peak, MiB", "The command, ms"],
    ...Object.entries(SHAPES).map(rowOf),
  ]);
}
