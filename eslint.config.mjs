import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";
import { noCircles } from "./scripts/no-circles.mjs";

/** The floors of src/http, lowest first. Each imports only from those below it. */
const FLOORS = ["formats", "core", "handlers", "mux", "node", "express", "server"];

/** Forbids `files` to import whatever matches `regex`. */
function forbidImports(files, regex, message) {
  return {
    files,
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
  };
}

export default defineConfig(
  { ignores: ["dist", "coverage"] },
  js.configs.recommended,
  {
    files: ["**/*.{js,mjs}"],
    languageOptions: {
      globals: Object.fromEntries(
        [
          "__dirname",
          "Buffer",
          "clearTimeout",
          "console",
          "fetch",
          "module",
          "performance",
          "process",
          "require",
          "setTimeout",
          "URL",
          "URLSearchParams",
        ].map((name) => [name, false]),
      ),
    },
  },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      // A handler may spell out (w, r) and use only w.
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^(r|_.*)$" }],
      "@typescript-eslint/prefer-promise-reject-errors": "off", // errors are passed on as they were thrown
    },
  },
  {
    files: ["src/**/*.ts", "starter/**/*.ts"],
    ignores: ["starter/**/*.test.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      curly: ["error", "multi-line"],
    },
  },
  {
    files: ["src/**/*.ts"],
    plugins: { local: { rules: { "no-circles": noCircles } } },
    rules: { "local/no-circles": "error" },
  },
  {
    files: ["src/http/**/*.ts"],
    rules: {
      "no-restricted-globals": [
        "error",
        {
          name: "setImmediate",
          message: "Fake timers would stop it; use core/internal/real-timers.",
        },
      ],
    },
  },
  forbidImports(["src/http/*"], "^(\\.\\.|express-servemux)", "The layer stands alone."),
  ...FLOORS.map((floor, i) =>
    forbidImports(
      [`src/http/${floor}/**`],
      `^(express-servemux|\\.\\.(?!/(${FLOORS.slice(0, i).join("|")})/))`,
      `A floor imports only from those below it: ${FLOORS.join(", ")}.`,
    ),
  ),
  forbidImports(
    ["src/http/core/internal/**"],
    "^(express-servemux|\\.\\./\\.\\.(?!/formats/))",
    "core imports only from formats.",
  ),
  forbidImports(
    ["src/app/**", "src/main.ts"],
    "/http/(?!formats/)|^[./]*(index)?$",
    "The app uses the public API, by the package's name, and formats/ only.",
  ),
  forbidImports(["src/examples/**"], "^(?!node:|express-servemux$)", "An example stands alone."),
  forbidImports(
    ["src/examples/**/*.test.ts"],
    "^(?!(express-servemux(/httptest)?|@jest/globals|supertest|\\./main)$)",
    "An example's test needs no helper of ours.",
  ),
  {
    files: ["src/examples/**/*.test.ts"],
    rules: { "@typescript-eslint/no-require-imports": ["error", { allowAsImport: true }] },
  },
  {
    // If it cannot bind, the rejection ends the program, as log.Fatal does in Go.
    files: ["src/examples/**/*.ts"],
    rules: {
      "@typescript-eslint/no-floating-promises": [
        "error",
        { allowForKnownSafeCalls: ["listenAndServe"] },
      ],
      "@typescript-eslint/no-unsafe-return": "off", // the result of a HandlerFunc is any
      "@typescript-eslint/parameter-properties": "error", // Node's type stripping refuses them
    },
  },
  {
    files: ["starter/**/*.ts"],
    languageOptions: {
      parserOptions: { projectService: false, project: "tests/tsconfig.starter.json" },
    },
    rules: { "@typescript-eslint/require-await": "off" }, // its store is async for a database's sake
  },
  forbidImports(
    ["starter/src/**"],
    "^(?!node:|\\./|(express-servemux|dotenv|supertest)$)",
    "The starter stands on the public API alone.",
  ),
  {
    // Tests need no annotations, and do on purpose what these rules forbid.
    files: ["tests/**/*.ts"],
    rules: Object.fromEntries(
      [
        "no-explicit-any",
        "no-unsafe-argument",
        "no-unsafe-assignment",
        "no-unsafe-call",
        "no-unsafe-member-access",
        "no-unsafe-return",
        "only-throw-error",
        "require-await",
        "unbound-method",
      ].map((rule) => [`@typescript-eslint/${rule}`, "off"]),
    ),
  },
);
