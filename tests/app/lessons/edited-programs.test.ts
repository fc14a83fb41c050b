// Wherever a learner edits a lesson, its listing has all the code, and its requests stay.
import fc from "fast-check";
import { examples } from "../../../src/app/catalog";
import { parseProgram } from "../../../src/app/lessons/program";
import { read } from "../../support/docs";

const ROUTES = read("src/examples/routes/main.ts");
const ENTER = 'mux.handleFunc("/enter", login);';
const parse = (source: string) => parseProgram("routes", "main.ts", source);
const [CODE, TRY_IT, NOW_TRY] = ROUTES.split(/^(?=\/\/ (?:Try it|Now try):)/m);

test.each([
  ["at the end", `${ROUTES}${ENTER}`],
  ["between the closing comments", `${CODE}${TRY_IT}${ENTER}\n${NOW_TRY}`],
  ["among the curl lines", ROUTES.replace(/(?=\/\/ +curl.*about)/, `${ENTER}\n`)],
  ["after closing comments in the other order", `${CODE}${NOW_TRY}${TRY_IT}${ENTER}\n`],
])("a route %s is in the listing, and only there", (_place, source) => {
  const shipped = parse(ROUTES);
  const edited = parse(source);
  expect({ ...edited, code: shipped.code }).toEqual(shipped);
  expect(edited.code.replace(/\n+/g, "\n")).toBe(`${shipped.code.replace(/\n+/g, "\n")}${ENTER}\n`);
});

test.each([
  "const port = 1;",
  "const port = 1; // mine\n",
  'import { Status } from "express-servemux";',
  "/* mine */\nfunction f() {\n  return 1;\n}",
  "// My first handler\nfunction f() {}",
  "// My first handler\n// has two lines\nfunction f() {}\n\n// My second\nfunction g() {}\n",
  '// For my handler\nimport fs from "node:fs";',
  '// For my handler\nimport { Status } from "express-servemux";',
])("with %j on line 1, the description stays", (code) => {
  for (const source of [
    ROUTES,
    ROUTES.replace('"express-servemux"', "'express-servemux'"),
    ROUTES.replace("* as http", "{\n  ServeMux,\n}"),
  ]) {
    const shipped = parse(source);
    expect(shipped.about).toMatch(/^Handlers are written.*together\.$/);
    expect(parse(`${code}\n${source}`)).toEqual({ ...shipped, code: `${code}\n${shipped.code}` });
  }
});

test.each([
  ["a blank line above the import", "\n$&"],
  ["code above the import", "const a = 1;\n// mine\nconst b = 2;\n$&"],
  ["a comment on a later import", '$&\n// mine\nimport fs from "node:fs";'],
  ["a comment on a second import of the layer", '$&\n// mine\nimport {} from "express-servemux";'],
])("with %s, the description stays", (_name, edit) => {
  const shipped = parse(ROUTES);
  const code = shipped.code.replace(/^import.*/m, edit).trimStart();
  expect(parse(ROUTES.replace(/^import.*/m, edit))).toEqual({ ...shipped, code });
});

test("in a program with no opening comment, a later comment is code", () => {
  const source = 'import * as http from "express-servemux";\n// mine\nf();\n';
  expect(parse(source)).toMatchObject({ about: "", code: source });
});

test.each([
  ["a space after each line of a comment", ROUTES.replace(/^\/\/.*/gm, "$& ")],
  ["no space after the slashes", ROUTES.replace(/^\/\/ +/gm, "//")],
  ["indented comments", ROUTES.replace(/^\/\//gm, "\t//")],
  ["other capitals", ROUTES.replace("Try it:", "Try It")],
  ["blank lines at the top", `\n \n${ROUTES}`],
  ["a blank line after each curl line", ROUTES.replace(/curl .*\n/g, "$&\n")],
  ["no gaps", `${CODE.trimEnd()}\n${TRY_IT.trimEnd()}\n${NOW_TRY}`],
  ["the closing comments above the code", CODE.replace("import", `${TRY_IT}${NOW_TRY}\nimport`)],
  ["a curl line that goes on", ROUTES.replace("curl ", "curl \\ \n\n//  ")],
])("with %s, the lesson is the same", (_name, source) => {
  expect(parse(source)).toEqual(parse(ROUTES));
});

test.each([
  "const text = `\n// Try it:\n//   curl localhost/no\n`;",
  "/*\n// Now try: nothing\n*/",
  "// curl localhost/no",
])("%j is code", (code) => {
  const shipped = parse(ROUTES);
  expect(parse(`${ROUTES}\n${code}\n`)).toEqual({ ...shipped, code: `${shipped.code}\n${code}\n` });
});

/** `N` becomes a number of its own, so that each inserted line of code can be counted. */
const INSERTS = [
  'mux.handleFunc("/N", f);',
  '  fN("// Try it:"); // Now try: curl localhost/no',
  "const aN = `\n// Try it: N\n//   curl localhost/N\n${bN}`;",
  "/* N\n// Now try: N */ fN();",
  "const slashesN = /[/`]\\/*/;",
  "// It's a `comment",
  "//",
  "",
  " \t",
];

test("random edits leave each line of code in the listing once, and the requests as they were", () => {
  const edit = fc.record({
    place: fc.nat(),
    insert: fc.constantFrom(...INSERTS),
    before: fc.constantFrom("", " ", "\t"),
    after: fc.constantFrom("", " ", " \t"),
  });
  const isCode = (line: string) => line !== "" && !line.startsWith("//");
  const linesIn = (text: string) => text.split("\n").map((line) => line.trim());

  const check = fc.property(
    fc.constantFrom(...examples.map(({ name }) => name)),
    fc.array(edit, { maxLength: 30, size: "max" }),
    fc.constantFrom("\n", "\r\n"),
    (name, edits, lineEnd) => {
      const source = read(`src/examples/${name}/main.ts`);
      const lines = source.split("\n");
      const inserted = edits.map(({ place, insert, before, after }, i) => {
        const at = place % lines.length;
        const text = insert.replace(/N(?!ow)/g, `_${i}_`);
        lines.splice(at, 1, text, before + lines[at] + after);
        return text;
      });
      const edited = parseProgram(name, "main.ts", lines.join("\n").replaceAll("\n", lineEnd));

      const listed = linesIn(edited.code);
      expect(listed.filter(isCode)).toEqual(linesIn(lines.join("\n")).filter(isCode));
      for (const line of inserted.flatMap(linesIn).filter((one) => /_\d+_/.test(one))) {
        expect(listed.filter((other) => other === line)).toHaveLength(1);
      }
      expect(edited.about + edited.nowTry).not.toMatch(/_\d+_/);
      const { requests } = parseProgram(name, "main.ts", source);
      expect([edited.requests, edited.skipped]).toEqual([requests, []]);
    },
  );
  fc.assert(check, { seed: 2026, numRuns: 1000 });
});
