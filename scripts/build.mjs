// Compiles src/ into dist/, or the folder after --out, with the files that the pages read at run time.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { parseArgs } from "node:util";

const { out, "on-install": onInstall } = parseArgs({
  options: { out: { type: "string", default: "dist" }, "on-install": { type: "boolean" } },
}).values;

function findCompiler() {
  try {
    return createRequire(import.meta.url).resolve("typescript/bin/tsc");
  } catch {
    // An install without the dev dependencies must succeed. A build or a pack must not.
    const isInstall = ["ci", "install"].includes(process.env.npm_command);
    const isExcused = isInstall && onInstall;
    console.log("Not building dist/: that needs the dev dependencies, from a plain npm ci.");
    process.exit(isExcused ? 0 : 1);
  }
}

const tsc = findCompiler();

if (out === "dist") rmSync(out, { recursive: true, force: true });
execFileSync(process.execPath, [tsc, "--outDir", out], { stdio: "inherit" });
// A lesson's test is there to be read, and is not part of the program.
for (const file of readdirSync(out, { recursive: true })) {
  if (/\.test\.(js|d\.ts)$/.test(file)) rmSync(`${out}/${file}`);
}
cpSync("src/examples", `${out}/examples`, { recursive: true });
for (const asset of ["style.css", "favicon.ico", "explain-form.js"]) {
  cpSync(`src/app/pages/${asset}`, `${out}/app/pages/${asset}`);
}
chmodSync(`${out}/main.js`, 0o755);
