// What src/http/README.md says of the source is so. Its links are checked with every other page's.
import path from "node:path";
import ts from "typescript";
import { read } from "../support/docs";
import { ask } from "../support/raw";
import { serve } from "../support/serve";

const MAP = read("src/http/README.md");

const parse = (file: string) =>
  ts.createSourceFile(file, read(`src/http/${file}`), ts.ScriptTarget.Latest);

const DECLARATIONS = [
  ts.isClassDeclaration,
  ts.isFunctionDeclaration,
  ts.isInterfaceDeclaration,
  ts.isMethodDeclaration,
  ts.isTypeAliasDeclaration,
  ts.isVariableDeclaration,
];

function declaredIn(node: ts.Node, names: string[] = []): string[] {
  if (DECLARATIONS.some((is) => is(node))) names.push((node as any).name?.text);
  node.forEachChild((child) => void declaredIn(child, names));
  return names;
}

// The map writes them as: [file.ts](floor/file.ts) (`one`, `another`)
const named = [...MAP.matchAll(/\]\(([\w/-]+\.ts)\) \((`.*?`)\)/g)].map(([, file, list]) => ({
  file,
  names: list.match(/#?\w+/g)!,
}));

test.each(named)("$file declares $names", ({ file, names }) => {
  expect(declaredIn(parse(file))).toEqual(expect.arrayContaining(names));
});

test("every file is named in a link, by its real name", () => {
  const unlinked = MAP.replace(/\[(.*?)\]\((.*?)\)/g, (link, text, target) =>
    path.join("/src/http", target).endsWith(`/${text}`) ? "" : text,
  );
  expect(unlinked.match(/\S+\.ts\b/g)).toBeNull();
});

test.each([
  ["/", "false"],
  ["http://example.com/", "true"],
])("whether a request for %s passes Express's router is %s", async (target, passes) => {
  const { port } = await serve((w) =>
    w.write(String(/node_modules.router/.test(new Error().stack!))),
  );
  expect(String((await ask(port, `GET ${target}`)).body)).toBe(passes);
});
