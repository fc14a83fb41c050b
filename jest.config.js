// These tests need nothing but Node. Those in tests/system have a configuration of their own.

/** Jest reads these paths as regular expressions, and a clone may be in "express-servemux (1)". */
const patternFor = (folder) =>
  require("node:path")
    .join(__dirname, folder)
    .replace(/[^\w/]/g, "\\$&");

module.exports = {
  transform: { "\\.ts$": ["ts-jest", { tsconfig: "<rootDir>/tests/tsconfig.json" }] },
  testEnvironmentOptions: { customExportConditions: ["express-servemux-source", "node"] },
  globalSetup: "<rootDir>/tests/support/register.js",
  roots: ["<rootDir>/src", "<rootDir>/tests"],
  testPathIgnorePatterns: [patternFor("tests/system/")],
  testTimeout: 60_000,
  // One more than there are cores, since many tests only wait.
  maxWorkers: Math.min(require("node:os").availableParallelism() + 1, 8),
  modulePathIgnorePatterns: [patternFor("tests/support/nodes/")],
};
