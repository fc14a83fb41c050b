import { cpSync, existsSync } from "node:fs";
import path from "node:path";
import { ROOT, succeed } from "./process";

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
