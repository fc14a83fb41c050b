// Runs Node with the arguments that it is given, and again when .env, or code or JSON in src/,
// changes. With --also=views, any file in that folder counts too. It can also name one file.
// It is not node --watch, which on Node 20 and 22 misses a file that an editor saves by renaming.
import { watch } from "chokidar";
import { spawn } from "node:child_process";
import path from "node:path";

/** Changes that come this close together cause one restart. */
const SETTLE_MS = 100;
/** A program that has not stopped by then is stuck, and is killed. */
const PATIENCE_MS = 10_000;

const CODE = /\.([cm]?[jt]sx?|json)$/;
/** What editors and file managers leave beside a file, such as .DS_Store, .#main.ts or main.ts~. */
const LITTER = /^[.#]|~$/;

const isAlso = (arg) => arg.startsWith("--also=");
const alsoWatched = process.argv
  .filter(isAlso)
  .map((arg) => path.relative(".", arg.slice("--also=".length)));

// npm puts the user's arguments last, but Node takes --inspect only ahead of the program.
const given = process.argv.slice(2).filter((arg) => !isAlso(arg));
const isForNode = (arg) => arg.startsWith("--inspect");
const args = [...given.filter(isForNode), ...given.filter((arg) => !isForNode(arg))];

/** The program, while it runs. */
let child;
/** What to do once it has stopped. */
let afterExit;

function start() {
  afterExit = () => console.log("It has stopped. A change to the code will start it again");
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

function restart(file) {
  if (afterExit === quit) return;
  console.log(`Restarting, because ${file} has changed`);
  stopAnd(start);
}

function quit() {
  process.exit(0);
}

// Not once: under npm, one Ctrl-C arrives twice.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stopAnd(quit));

function isWithin(place, file) {
  return path.relative(place, file).split(path.sep)[0] !== "..";
}

/** A log or a database that the program writes must not restart it. */
function needsRestart(file) {
  if (file === ".env" || alsoWatched.includes(file)) return true;
  if (LITTER.test(path.basename(file))) return false;
  if (isWithin("src", file) && CODE.test(file)) return true;
  return alsoWatched.some((folder) => isWithin(folder, file));
}

let settling;
function onChange(file) {
  if (!needsRestart(file)) return;
  clearTimeout(settling);
  settling = setTimeout(restart, SETTLE_MS, file);
}

const places = ["src", ".env", ...alsoWatched.filter((place) => !isWithin("src", place))];
// If .env is a folder, the files in it are not settings.
const watcher = watch(places, { ignoreInitial: true, ignored: /^\.env[\\/]/ });
watcher.on("error", (fault) => console.error(`Cannot watch a file: ${fault.message}`));
watcher.once("ready", () => {
  for (const event of ["add", "change", "unlink"]) watcher.on(event, onChange);
  start();
});
