// Like ts-node/register, but each file is compiled once and kept, so that a process starts quickly.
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

require.extensions[".ts"] = (loading, fileName) => loading._compile(compiled(fileName), fileName);
// Node tries the extensions in this order, so the others go behind ".ts", as with preferTsExts.
for (const [extension, load] of Object.entries(require.extensions)) {
  if (extension === ".ts") continue;
  delete require.extensions[extension];
  require.extensions[extension] = load;
}

/** Jest's globalSetup. Else each of the first processes would compile the source at the same time. */
module.exports = function compileSource() {
  const names = fs.readdirSync(path.join(ROOT, "src"), { recursive: true });
  for (const name of names) if (name.endsWith(".ts")) compiled(path.join(ROOT, "src", name));
};
