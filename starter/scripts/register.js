// Lets Node run TypeScript, for npm run dev. With preferTsExts in tsconfig.json, "./limits" means
// limits.ts, as in the build. Node applies that order to packages too, so this file undoes it there.
require("ts-node/register");
const { existsSync } = require("node:fs");
const Module = require("node:module");

const resolve = Module._resolveFilename;
Module._resolveFilename = (...args) => {
  const file = resolve.apply(Module, args);
  if (!/[\\/]node_modules[\\/].+\.tsx?$/.test(file)) return file;
  const compiled = file.replace(/tsx?$/, "js");
  return existsSync(compiled) ? compiled : file;
};
