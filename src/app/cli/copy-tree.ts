import fs from "node:fs";
import path from "node:path";

/** Copies a file or a folder. Unlike `fs.cpSync`, it gives a copy that can always be changed. */
export function copyTree(from: string, to: string): void {
  // The modes are left behind, because the package may be installed read-only.
  if (!fs.statSync(from).isDirectory()) return fs.writeFileSync(to, fs.readFileSync(from));
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from)) copyTree(path.join(from, entry), path.join(to, entry));
}
