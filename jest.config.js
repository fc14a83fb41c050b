// These tests need nothing but Node. Those in tests/system have a configuration of their own.
module.exports = {
  transform: { "\\.ts$": ["ts-jest", { tsconfig: "<rootDir>/tests/tsconfig.json" }] },
  testEnvironmentOptions: { customExportConditions: ["express-servemux-source", "node"] },
  roots: ["<rootDir>/src", "<rootDir>/tests"],
  testPathIgnorePatterns: ["<rootDir>/tests/system/"],
  testTimeout: 30_000,
};
