// An example is loaded by its name and not imported, so that a slip in one cannot stop the others.
import type { Handler } from "express-servemux";

/** What an example's main.ts exports. */
export interface Main {
  addr: string;
  default: Handler;
  banner?: (port: number) => string;
}

/** Throws whatever the file throws. */
export function loadMain(name: string): Main {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const main = require(`../../examples/${name}/main`) as Partial<Main>;
  if (typeof main.addr !== "string" || typeof main.default?.serveHTTP !== "function") {
    throw new TypeError(`${name}/main.ts must export addr, and a Handler as its default`);
  }
  return main as Main;
}
