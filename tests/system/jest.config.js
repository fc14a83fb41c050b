// Each test here needs Docker, Chromium, Go or the npm registry.
module.exports = {
  ...require("../../jest.config"),
  rootDir: "../..",
  roots: ["<rootDir>/tests/system"],
  testPathIgnorePatterns: [],
  maxWorkers: 1,
};
