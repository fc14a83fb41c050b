// Like ts-node/register, but each file is compiled once and kept, so that a process starts quickly.
const fs = require("node:fs");
const path = require("node:path");
const { compiled, ROOT } = require("./compiled.js");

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
