// How long the explainer takes to read a hostile paste, at a tenth of its limit and at the limit.
import { buildReport, MAX_PROGRAM_BYTES } from "../dist/app/explainer/report.js";
import { median, printTable } from "./harness.js";

const ROUTE = 'app.get("/a", h);\n';

/** Each is repeated until the paste is full. */
const PIECES = {
  "Open quotes": `"a\n'b\n“c\n`,
  "Escaped quotes": '\\"\\\n',
  "Open comments": "/* /",
  "Open templates": "`${",
  "Open regular expressions": "=/[",
  "Open brackets": "([{",
  "Closed brackets": "([{}])",
  "Nested calls": `${"r.use(".repeat(900)}${")".repeat(900)}`,
  "Calls in a chain": "a(b).",
  "Routes that cannot be read": "r.Get(p,h)\n",
  Mounts: 'r.use("/a",b)\n',
  "All of those": `"a\n/* */\`\${x}\`([{}])r.Get(p,h)\n'`,
};

function time(piece, bytes) {
  const paste = ROUTE + piece.repeat((bytes - ROUTE.length) / Buffer.byteLength(piece));
  const start = performance.now();
  buildReport(paste, "GET /a");
  return performance.now() - start;
}

const rows = Object.entries(PIECES).map(([name, piece]) => {
  const sizes = [MAX_PROGRAM_BYTES / 10, MAX_PROGRAM_BYTES];
  return [
    name,
    ...sizes.map((bytes) => median([1, 2, 3].map(() => time(piece, bytes))).toFixed(0)),
  ];
});
printTable("The explainer on a hostile paste, in ms", [["Made of", "A tenth", "1 MiB"], ...rows]);
