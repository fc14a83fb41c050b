// Compiles src/ into dist/, with the files that the pages read at run time.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [tsc], { stdio: "inherit" });
cpSync("src/examples", "dist/examples", { recursive: true });
for (const asset of ["style.css", "favicon.ico"]) {
  cpSync(`src/app/pages/${asset}`, `dist/app/pages/${asset}`);
}
chmodSync("dist/main.js", 0o755);
