const common = {
  transform: { "\\.ts$": ["ts-jest", { tsconfig: "tests/tsconfig.json" }] },
  roots: ["<rootDir>/src", "<rootDir>/tests"],
};

// "unit" needs nothing but Node. Each system test needs Docker, Chromium or the registry.
module.exports = {
  testTimeout: 30_000,
  projects: [
    { ...common, displayName: "unit", testPathIgnorePatterns: ["<rootDir>/tests/system/"] },
    ...["container", "browser", "package"].map((name) => ({
      ...common,
      displayName: name,
      testMatch: [`**/tests/system/${name}.test.ts`],
    })),
  ],
};
