// Compiles a TypeScript file once, and keeps the result for every later process.
const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");

const ROOT = path.join(path.dirname(module.filename), "../..");
const CACHE = path.join(ROOT, "node_modules/.cache/compiled");
const OPTIONS = { target: "es2023", module: "commonjs", esModuleInterop: true };

function compiled(fileName) {
  const source = fs.readFileSync(fileName, "utf8");
  const key = createHash("sha256")
    .update(JSON.stringify([OPTIONS, source]))
    .digest("hex");
  const kept = path.join(CACHE, `${key}.js`);
  if (!fs.existsSync(kept)) {
    const { transpileModule } = require("typescript");
    const draft = `${kept}.${process.pid}`; // another process may be reading `kept`
    fs.mkdirSync(CACHE, { recursive: true });
    fs.writeFileSync(
      draft,
      transpileModule(source, { fileName, compilerOptions: OPTIONS }).outputText,
    );
    fs.renameSync(draft, kept);
  }
  return fs.readFileSync(kept, "utf8");
}

module.exports = { compiled, ROOT };
