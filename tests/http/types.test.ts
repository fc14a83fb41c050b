// Jest does not check types, so this asks the compiler about types.fixture.ts.
import path from "node:path";
import ts from "typescript";

test("the types accept and refuse what the fixture says", () => {
  const fixture = path.join(__dirname, "types.fixture.ts");
  const program = ts.createProgram([fixture], {
    strict: true,
    exactOptionalPropertyTypes: true,
    skipLibCheck: true,
    module: ts.ModuleKind.Node16,
    target: ts.ScriptTarget.ES2023,
    lib: ["lib.es2023.d.ts"],
    types: ["node"],
  });
  const faults = ts
    .getPreEmitDiagnostics(program, program.getSourceFile(fixture))
    .map(({ file, start, messageText }) => {
      const line = file && file.getLineAndCharacterOfPosition(start!).line + 1;
      return `${file?.fileName}:${line}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
    });
  expect(faults).toEqual([]);
}, 120_000);
