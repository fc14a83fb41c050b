import { ROOT, start } from "./process";

/** Makes Node run TypeScript from the source, as `npm start` does, but with no wait for a compiler. */
export const FROM_SOURCE = [
  "--conditions=express-servemux-source",
  "--require",
  `${ROOT}/tests/support/register.js`,
];

/** Runs `code` in a process of its own, where it can collect garbage, block, or crash. */
export function runProgram(code: string) {
  const lead = `
    const http = require(${JSON.stringify(`${ROOT}/src`)});
    const { setTimeout: sleep } = require("node:timers/promises");
    const listen = async (f, options) => {
      const server = new http.Server({ addr: "127.0.0.1:0", handler: http.HandlerFunc(f), ...options });
      const url = "http://127.0.0.1:" + (await server.listen()).port;
      return { server, url };
    };`;
  return start(process.execPath, [
    "--expose-gc",
    ...FROM_SOURCE,
    "-e",
    `(async () => {${lead}${code}})()`,
  ]);
}
