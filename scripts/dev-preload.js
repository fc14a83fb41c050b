// `npm run dev` loads this ahead of the app. It lets Node run TypeScript, as ts-node/register does,
// and turns on the type check that the examples' pages show.
const { isMainThread } = require("node:worker_threads");
const tsNode = require("ts-node");

/** ts-node refuses a broken tsconfig.json. The app must still start, so that its pages can say so. */
function newCompiler() {
  try {
    const compiler = tsNode.create();
    compiler.compile("", "src/empty.ts"); // some bad options show only now
    return compiler;
  } catch (thrown) {
    if (isMainThread) console.error(`Running without tsconfig.json: ${thrown.message.trim()}`);
    const compilerOptions = { target: "es2023", module: "node16", moduleResolution: "node16" };
    return tsNode.create({
      transpileOnly: true,
      preferTsExts: true,
      skipProject: true,
      compilerOptions,
    });
  }
}

tsNode.register(newCompiler());

// The check's worker thread loads this file too.
if (isMainThread) require("../src/app/lessons/type-check").startTypeCheck(module.filename);
