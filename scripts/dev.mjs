// Runs Node with the arguments that it is given, and again when .env, or code or JSON in src/,
// changes. With --also=views, any file in that folder counts too. It can also name one file.
// It is not node --watch, which on Node 20 and 22 misses a file that an editor saves by renaming.
import { watch } from "chokidar";
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";

/** Changes that come this close together cause one restart. */
const SETTLE_MS = 100;
/** If the program has not stopped by then, the user is told. */
const SLOW_STOP_MS = 2000;
/** A program that has not stopped by then is stuck, and is killed. */
const PATIENCE_MS = 10_000;

const CODE = /\.([cm]?[jt]sx?|json)$/;
/** What editors and file managers leave beside a file, such as .DS_Store, .#main.ts or main.ts~. */
const LITTER = /^[.#]|~$/;

// If the reader of the output goes away, a write fails. With no listener, that ends the process.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

/** The values of --also=views and --also views, and all the other arguments. */
function readArguments(rest) {
  const [also, given] = [[], []];
  while (rest.length > 0) {
    const arg = rest.shift();
    if (arg.startsWith("--also=")) also.push(arg.slice("--also=".length));
    else if (arg === "--also") also.push(/^[^-]/.test(rest[0] ?? "") ? rest.shift() : "");
    else given.push(arg);
  }
  return { also, given };
}

const { also, given } = readArguments(process.argv.slice(2));
const alsoWatched = also.filter((place) => place !== "").map((place) => path.relative(".", place));

// npm puts the user's arguments last, but Node takes --inspect only ahead of the program.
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
  if (!child.killed) {
    const notice = setTimeout(explainSlowStop, SLOW_STOP_MS);
    const killer = setTimeout(() => child.kill("SIGKILL"), PATIENCE_MS);
    child.once("exit", () => [notice, killer].forEach(clearTimeout));
  }
  child.kill("SIGTERM");
}

function explainSlowStop() {
  console.error(
    "The old process has not stopped yet. A paused debugger can be the cause; if so, let it " +
      `continue. The process is killed after ${PATIENCE_MS / 1000} s`,
  );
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

/** A place that is made later is still watched, so this is no reason to stop. */
function nameMissingPlaces() {
  for (const place of also.filter((one) => !existsSync(one))) {
    console.error(
      `--also: there is no file or folder ${JSON.stringify(place)}. ` +
        "Give each one its own --also, with no commas and no globs",
    );
  }
}

const places = ["src", ".env", ...alsoWatched.filter((place) => !isWithin("src", place))];
// If .env is a folder, the files in it are not settings.
const watcher = watch(places, { ignoreInitial: true, ignored: /^\.env[\\/]/ });
watcher.on("error", (fault) => console.error(`Cannot watch a file: ${fault.message}`));
watcher.once("ready", () => {
  for (const event of ["add", "change", "unlink"]) watcher.on(event, onChange);
  nameMissingPlaces();
  start();
});
