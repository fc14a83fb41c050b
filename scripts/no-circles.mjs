// An ESLint rule against import circles. Unlike the usual plugin's, it counts imports of types.
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

function resolve(from, specifier) {
  if (!specifier.startsWith(".")) return undefined;
  const base = path.resolve(path.dirname(from), specifier);
  return [`${base}.ts`, path.join(base, "index.ts")].find((file) => existsSync(file));
}

/** The files on a way of imports from `file` to `goal`, if there is one. */
function findWay(file, goal, seen = new Set()) {
  if (file === goal) return [file];
  if (!file || seen.has(file)) return undefined;
  seen.add(file);
  for (const { fileName } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
    const way = findWay(resolve(file, fileName), goal, seen);
    if (way) return [file, ...way];
  }
  return undefined;
}

export const noCircles = {
  create: (context) => ({
    "ImportDeclaration, ExportNamedDeclaration[source], ExportAllDeclaration"(node) {
      const way = findWay(resolve(context.filename, node.source.value), context.filename);
      const names = way?.map((file) => path.relative(context.cwd, file));
      if (way) context.report({ node, message: `An import circle: ${names.join(" → ")}` });
    },
  }),
};
