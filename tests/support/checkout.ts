import { cpSync, existsSync, symlinkSync } from "node:fs";
import path from "node:path";
import { ROOT, succeed } from "./process";
import { temporaryFolder } from "./serve";

/** Copies what a fresh clone would hold, with uncommitted changes, into `folder`. */
export async function copyCheckout(folder: string) {
  const listing = await succeed("git", [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const file of listing.split("\0").filter(Boolean)) {
    if (existsSync(path.join(ROOT, file))) cpSync(path.join(ROOT, file), path.join(folder, file));
  }
}

/** The project's own files in another folder, with the same node_modules. */
export function copyOfProject(name: string, parts: string[]) {
  const cwd = `${temporaryFolder()}/${name}`;
  for (const part of ["package.json", "tsconfig.json", ...parts]) {
    cpSync(`${ROOT}/${part}`, `${cwd}/${part}`, { recursive: true });
  }
  symlinkSync(`${ROOT}/node_modules`, `${cwd}/node_modules`);
  return cwd;
}
