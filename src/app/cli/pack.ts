// Makes this package's tarball, from a clone or from where it is installed, and changes neither.
import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { copyTree } from "./copy-tree";
import { UsageError } from "./usage";

export const PACKAGE_ROOT = path.join(__dirname, "../../..");

export function packSelf(): Buffer {
  const stage = fs.mkdtempSync(path.join(tmpdir(), "express-servemux-"));
  try {
    fillStage(stage);
    execSync("npm pack --pack-destination .", { cwd: stage, stdio: "pipe" });
    const tarball = fs.readdirSync(stage).find((name) => name.endsWith(".tgz")) ?? "";
    return fs.readFileSync(path.join(stage, tarball));
  } catch (thrown) {
    const { stdout = "", message } = thrown as Error & { stdout?: Buffer };
    throw new UsageError(`cannot pack express-servemux: ${String(stdout).trim() || message}`);
  } finally {
    fs.rmSync(stage, { recursive: true, force: true });
  }
}

function fillStage(stage: string): void {
  const text = fs.readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8");
  const manifest = JSON.parse(text) as { files: string[] };
  // Without its scripts: npm 10 runs `prepare` even under --ignore-scripts.
  const staged = JSON.stringify({ ...manifest, scripts: undefined }, null, 2);
  fs.writeFileSync(path.join(stage, "package.json"), staged);

  // Only a clone has the build script, and its dist/ may be missing or out of date.
  const build = path.join(PACKAGE_ROOT, "scripts/build.mjs");
  const isClone = fs.existsSync(build);
  for (const entry of [...manifest.files, "README.md"]) {
    const [from, to] = [path.join(PACKAGE_ROOT, entry), path.join(stage, entry)];
    if (isClone && entry === "dist") {
      execFileSync(process.execPath, [build, "--out", to], { cwd: PACKAGE_ROOT, stdio: "pipe" });
    } else {
      fs.mkdirSync(path.dirname(to), { recursive: true }); // an entry may be one file in a folder
      copyTree(from, to);
    }
  }
}
