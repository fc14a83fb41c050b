// For tests that use a project which init has made.
import { symlinkSync } from "node:fs";
import { copyCheckout } from "./checkout";
import { ROOT, succeed } from "./process";
import { connect, head, parseResponse } from "./raw";
import { until } from "./serve";

/** What Jest prints if no test has failed. */
export const ALL_PASSED = /Tests: +(\d+) passed, \1 total/;

/** Runs a script, and gives all that it printed. */
export const sh = (script: string, cwd: string, env = {}) =>
  succeed("bash", ["-ec", `exec 2>&1\n${script}`], { cwd, env });

export async function newClone(folder: string) {
  await copyCheckout(`${folder}/clone`);
  symlinkSync(`${ROOT}/node_modules`, `${folder}/clone/node_modules`);
  return `${folder}/clone`;
}

/** A request that runs until `finish` sends its body. That gives the status. */
export async function runningRequest(port: number) {
  const client = connect(port);
  client.socket.write(head("POST /notes", "Content-Length: 12", "Expect: 100-continue"));
  await until(() => client.received);
  return async function finish() {
    client.socket.write('{"text":"a"}');
    return parseResponse(await client.closed).status;
  };
}
