// Each test here needs Docker, Chromium or the npm registry.
module.exports = {
  ...require("../../jest.config"),
  rootDir: "../..",
  roots: ["<rootDir>/tests/system"],
  testPathIgnorePatterns: [],
};
