import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

const FOLDER = `${__dirname}/nodes`;

/** The binary of a major version of Node. The first call installs all four from npm. */
export function binaryOf(version: string): string {
  if (!existsSync(`${FOLDER}/node_modules`)) execFileSync("npm", ["ci"], { cwd: FOLDER });
  const binary = `${FOLDER}/node_modules/node-${version}/bin/node`;
  if (existsSync(binary)) return binary;
  throw new Error(`no Node ${version}: there are 20, 22, 24 and 26, on Linux x64`);
}
