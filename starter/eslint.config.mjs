// One check: a promise that nobody waits for. If it is rejected, Node ends the process.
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
  { ignores: ["dist", "vendor", "coverage"] },
  {
    files: ["**/*.ts"],
    extends: [ts.configs.base],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { "no-floating-handlers": noFloatingHandlers } } },
    rules: {
      "@typescript-eslint/no-floating-promises": "error",
      "local/no-floating-handlers": "error",
    },
  },
);
