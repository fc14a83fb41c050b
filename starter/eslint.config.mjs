// It looks for one kind of slip: a promise that nobody waits for. The code then goes on without
// the result, and if the promise is rejected, Node ends the process.
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

/** The result of a HandlerFunc has the type any, so no-floating-promises cannot see its promise. */
const noFloatingHandlers = {
  create: (context) => ({
    "ExpressionStatement > CallExpression, ExpressionStatement > ChainExpression > CallExpression"(
      call,
    ) {
      const signature = context.sourceCode.parserServices.getResolvedSignature(call);
      if (signature?.declaration?.parent?.name?.text !== "HandlerFunc") return;
      context.report({ node: call, message: "A handler may be async. Return or await this call." });
    },
  }),
};

export default defineConfig(
  // Only the project's TypeScript. ESLint would also read all JavaScript, such as a browser's library.
  { ignores: ["dist", "vendor", "coverage", "public", "**/*.{js,cjs,mjs}"] },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.base],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { "no-floating-handlers": noFloatingHandlers } } },
    rules: {
      // A request of supertest is no real promise, but a "thenable": an object with a then method.
      "@typescript-eslint/no-floating-promises": ["error", { checkThenables: true }],
      // A promise as a condition, or an async function for code that does not wait, such as forEach.
      "@typescript-eslint/no-misused-promises": "error",
      "local/no-floating-handlers": "error",
    },
  },
);
