// Finds a file or a package for Jest, as the build and Node would.
module.exports = (name, options) => {
  // If limits.ts has a limits.js beside it, the build takes the first, and a package the second.
  const isOwn = name.startsWith(".") && !options.basedir.includes("node_modules");
  const extensions = isOwn ? [".ts", ...(options.extensions ?? [])] : options.extensions;
  try {
    return options.defaultResolver(name, { ...options, extensions });
  } catch {
    // Jest runs every import as a require, and some ES modules offer no entry for that.
    const conditions = [...(options.conditions ?? []), "module-sync", "import"];
    return options.defaultResolver(name, { ...options, conditions });
  }
};
