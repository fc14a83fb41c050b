// Prepares a package's file for Jest, which cannot require an ES module. ts-jest compiles such a
// file. Any other is left as it is, because compiling is slow and turns on strict mode.
const { compileFunction } = require("node:vm");
const { TsJestTransformer } = require("ts-jest");

function canJestRun(code) {
  // import() is valid in CommonJS too, but Jest runs it only with an experimental flag.
  if (/\bimport\s*\(/.test(code)) return false;
  try {
    compileFunction(code); // this only parses it, and throws at an import or an export
    return true;
  } catch {
    return false;
  }
}

function createTransformer(options) {
  const compiler = new TsJestTransformer(options);
  return {
    // ts-jest's key covers tsconfig.json, so Jest compiles a package again when that changes.
    getCacheKey: (code, file, context) => compiler.getCacheKey(code, file, context),
    process: (code, file, context) =>
      canJestRun(code) ? { code } : compiler.process(code, file, context),
  };
}

module.exports = { createTransformer };
