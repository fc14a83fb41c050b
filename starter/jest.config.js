// Jest cannot require a package that is only an ES module, so ts-jest compiles the packages too.
const tsconfig = { allowJs: true, module: "commonjs", isolatedModules: true };

module.exports = {
  roots: ["src"],
  transform: { "\\.(ts|js|mjs)$": ["ts-jest", { tsconfig }] },
  transformIgnorePatterns: [],
  resolver: "./scripts/jest-resolver.js",
};
