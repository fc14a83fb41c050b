// Runs Node with the arguments that it is given, and again whenever src/ or .env changes.
// It is not node --watch, which on Node 20 and 22 misses a file that an editor saves by renaming.
import { watch } from "chokidar";
import { spawn } from "node:child_process";
import { once } from "node:events";

/** Changes that come this close together cause one restart. */
const SETTLE_MS = 100;
/** A program that has not stopped by then is stuck, and is killed. */
const PATIENCE_MS = 10_000;

// npm puts the user's arguments last, but Node takes --inspect only ahead of the program.
const given = process.argv.slice(2);
const isForNode = (arg) => arg.startsWith("--inspect");
const args = [...given.filter(isForNode), ...given.filter((arg) => !isForNode(arg))];

/** The program, while it runs. */
let child;
/** What to do once it has stopped. */
let afterExit;

function start() {
  afterExit = () => console.log("It has stopped. A change in src/ will start it again");
  child = spawn(process.execPath, args, { stdio: "inherit" });
  child.once("exit", () => {
    child = undefined;
    afterExit();
  });
}

function stopAnd(action) {
  afterExit = action;
  if (!child) return action();
  const killer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MS);
  child.once("exit", () => clearTimeout(killer));
  child.kill("SIGTERM");
}

function restart() {
  if (afterExit === quit) return;
  console.log("Restarting");
  stopAnd(start);
}

function quit() {
  process.exit(0);
}

// Not once: under npm, one Ctrl-C arrives twice.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopAnd(quit));

const watcher = watch(["src", ".env"], { ignoreInitial: true });
await once(watcher, "ready");
let settling;
watcher.on("all", () => {
  clearTimeout(settling);
  settling = setTimeout(restart, SETTLE_MS);
});
watcher.on("error", (fault) => console.error(`Cannot watch a file: ${fault.message}`));
start();
