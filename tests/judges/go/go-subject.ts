import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import type { Subject } from "./case";
import { fileTree, removeFileTree } from "./file-tree";

export function goVersion(): string {
  let version = "no Go";
  try {
    version = execFileSync("go", ["env", "GOVERSION"], { encoding: "utf8" }).trim();
  } catch {
    // reported below
  }
  if (/^go1\.27\b/.test(version)) return version;
  throw new Error(`this needs Go 1.27 on PATH, and found ${version}`);
}

/** Builds and starts the reference program. */
export async function startGo(): Promise<Subject> {
  goVersion();
  const folder = mkdtempSync(path.join(tmpdir(), "go-reference-"));
  const program = path.join(folder, "reference");
  const cwd = path.join(__dirname, "reference");
  execFileSync("go", ["build", "-buildvcs=false", "-o", program], { cwd, stdio: "inherit" });

  const child = spawn(program, [fileTree()], { stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const nextReply = async () => JSON.parse((await lines.next()).value);
  return {
    port: await nextReply(),
    load(testCase) {
      child.stdin.write(JSON.stringify({ ...testCase, requests: [] }) + "\n");
      return nextReply();
    },
    async stop() {
      child.stdin.end();
      await once(child, "exit");
      rmSync(folder, { recursive: true });
      removeFileTree();
    },
  };
}
