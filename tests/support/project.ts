// For tests that use a project which init has made.
import { symlinkSync } from "node:fs";
import { copyCheckout } from "./checkout";
import { ROOT, succeed } from "./process";

/** Runs a script, and gives all that it printed. */
export const sh = (script: string, cwd: string, env = {}) =>
  succeed("bash", ["-ec", `exec 2>&1\n${script}`], { cwd, env });

export async function newClone(folder: string) {
  await copyCheckout(`${folder}/clone`);
  symlinkSync(`${ROOT}/node_modules`, `${folder}/clone/node_modules`);
  return `${folder}/clone`;
}
