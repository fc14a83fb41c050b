// Finds a package for Jest. Some ES modules offer their entry only under "module-sync", a name
// that Node's require knows and Jest's does not.
module.exports = (name, options) => {
  try {
    return options.defaultResolver(name, options);
  } catch {
    const conditions = [...(options.conditions ?? []), "module-sync"];
    return options.defaultResolver(name, { ...options, conditions });
  }
};
