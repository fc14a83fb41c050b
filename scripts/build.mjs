// Compiles src/ into dist/, with the files that the pages read at run time.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";

function findCompiler() {
  try {
    return createRequire(import.meta.url).resolve("typescript/bin/tsc");
  } catch {
    // An install without the dev dependencies must succeed. A build or a pack must not.
    const isInstall = ["ci", "install"].includes(process.env.npm_command);
    const isExcused = isInstall && process.argv.includes("--on-install");
    console.log("Not building dist/: that needs the dev dependencies, from a plain npm ci.");
    process.exit(isExcused ? 0 : 1);
  }
}

const tsc = findCompiler();

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: "inherit" });
// A lesson's test is there to be read, and is not part of the program.
for (const ending of ["js", "d.ts"]) rmSync(`dist/examples/testing/main.test.${ending}`);
cpSync("src/examples", "dist/examples", { recursive: true });
for (const asset of ["style.css", "favicon.ico"]) {
  cpSync(`src/app/pages/${asset}`, `dist/app/pages/${asset}`);
}
chmodSync("dist/main.js", 0o755);
