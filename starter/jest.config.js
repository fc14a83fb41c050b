const { join } = require("node:path");

const tsconfig = { allowJs: true, module: "commonjs", isolatedModules: true };

/** Jest reads such a path as a regular expression, and the project may be in "shop (1)". */
const patternFor = (folder) => join(__dirname, folder).replace(/[^\w/]/g, "\\$&");

module.exports = {
  // Jest looks for no test and no mock in these.
  modulePathIgnorePatterns: [patternFor("dist/"), patternFor("vendor/")],
  // The first pattern that matches a file counts. On Windows, a path has backslashes.
  transform: {
    "[\\\\/]node_modules[\\\\/].+\\.m?js$": ["./scripts/jest-transformer.js", { tsconfig }],
    "\\.(ts|js|mjs)$": ["ts-jest", { tsconfig }],
  },
  // By default Jest skips the packages, but one that is only an ES module has to be compiled.
  transformIgnorePatterns: [],
  resolver: "./scripts/jest-resolver.js",
};
