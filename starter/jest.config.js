const tsconfig = { allowJs: true, module: "commonjs", isolatedModules: true };

module.exports = {
  roots: ["src"],
  // The first pattern that matches a file counts. On Windows, a path has backslashes.
  transform: {
    "[\\\\/]node_modules[\\\\/].+\\.m?js$": ["./scripts/jest-transformer.js", { tsconfig }],
    "\\.(ts|js|mjs)$": ["ts-jest", { tsconfig }],
  },
  // By default Jest skips the packages, but one that is only an ES module has to be compiled.
  transformIgnorePatterns: [],
  resolver: "./scripts/jest-resolver.js",
};
