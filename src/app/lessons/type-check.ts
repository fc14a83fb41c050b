// Asks the compiler about the examples. Only `npm run dev` starts this check. It runs once, for
// all the pages, in a worker thread, so it does not hold up the server and it ends with the process.
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parentPort, Worker } from "node:worker_threads";
import type { Diagnostic, Program, SourceFile } from "typescript";
import { shortened } from "./shortened";

export interface CompilerError {
  /** Its path in the project. */
  file: string;
  /** The first line of a file is 1. */
  line: number;
  message: string;
  /** That line and its neighbours, because a line such as `});` is not enough to find the place. */
  excerpt: { line: number; code: string }[];
}

export interface Verdict {
  errors: CompilerError[];
  /** Why there is no verdict, in one line, or "". */
  failure: string;
}

const ROOT = path.join(__dirname, "../../..");
/** How long a page waits for the verdict. The check goes on after that. */
const PATIENCE_MS = 30_000;
/** After a bad paste, one line can be very long and have thousands of errors. */
const EXCERPT_WIDTH = 200;
const MAX_MESSAGE_LENGTH = 1000;

// In the server's thread.

/** The verdict on all the examples, if the check is on. */
let checking: Promise<Verdict> | undefined;
let giveVerdict: ((verdict: Verdict) => void) | undefined;

/** `preload` is a script that lets the worker run TypeScript. */
export function startTypeCheck(preload: string): void {
  checking = new Promise((resolve) => (giveVerdict = resolve));
  // If it inherited Node's options, --inspect-brk would make it wait for a debugger too.
  const worker = new Worker(__filename, { execArgv: ["--require", preload] });
  worker.on("message", (errors: CompilerError[]) => giveVerdict?.({ errors, failure: "" }));
  worker.on("error", (thrown) => giveVerdict?.(failed(thrown.message)));
  worker.unref();
  // The work begins once the app has loaded. Before that, it would slow the start on two cores.
  setImmediate(() => worker.postMessage("begin"));
}

/** A page that waits for the verdict then goes on without it, and so does not delay a shutdown. */
export function stopTypeCheck(): void {
  giveVerdict?.(failed("the server is stopping or restarting. Load this page again."));
}

/** The verdict on the files in an example's folder. If the check is off, it has no errors. */
export async function verdictOn(name: string): Promise<Verdict> {
  if (!checking) return { errors: [], failure: "" };
  const tooLate = failed(`the compiler has not finished after ${PATIENCE_MS / 1000} s`);
  const timeUp = sleep(PATIENCE_MS, tooLate, { ref: false });
  const { errors, failure } = await Promise.race([checking, timeUp]);
  return { errors: errors.filter(({ file }) => file.startsWith(`src/examples/${name}/`)), failure };
}

function failed(cause: string): Verdict {
  return { errors: [], failure: cause.replace(/\s+/g, " ") };
}

// In the worker's thread.

if (require.main === module) {
  parentPort?.once("message", () => parentPort?.postMessage(checkExamples()));
}

/** It is loaded only here, because an installed package does not have it. */
function compiler(): typeof import("typescript") {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return require("typescript") as typeof import("typescript");
}

function checkExamples(): CompilerError[] {
  const program = loadProject();
  return program
    .getSourceFiles()
    .filter((source) => pathOf(source).startsWith("src/examples/"))
    .flatMap((source) => diagnosticsOf(program, source).map((found) => errorOf(found, source)));
}

/** The program that `npm run typecheck` reads. It throws if tsconfig.json has an error. */
function loadProject(): Program {
  const ts = compiler();
  const refuse = (found: Diagnostic): never => {
    const place = found.file ? ` at line ${lineOf(found, found.file)}` : "";
    throw new Error(`tsconfig.json has an error${place}. ${messageOf(found)}`);
  };
  const config = ts.getParsedCommandLineOfConfigFile(
    path.join(ROOT, "tsconfig.json"),
    { noEmit: true },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: refuse },
  );
  if (!config) throw new Error("tsconfig.json cannot be read");
  ts.getConfigFileParsingDiagnostics(config).forEach(refuse);

  const host = ts.createCompilerHost(config.options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors; // as in tsc, to save time
  const program = ts.createProgram(config.fileNames, config.options, host);
  [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()].forEach(refuse);
  return program;
}

/** Like tsc, it stops at the first kind of error that it finds. */
function diagnosticsOf(program: Program, source: SourceFile): readonly Diagnostic[] {
  const ofSyntax = program.getSyntacticDiagnostics(source);
  if (ofSyntax.length > 0) return ofSyntax;
  const ofTypes = program.getSemanticDiagnostics(source);
  if (ofTypes.length > 0) return ofTypes;
  return program.getCompilerOptions().declaration ? program.getDeclarationDiagnostics(source) : [];
}

function errorOf(found: Diagnostic, source: SourceFile): CompilerError {
  const line = lineOf(found, source);
  const starts = source.getLineStarts();
  const excerpt = [line - 1, line, line + 1].flatMap((shown) => {
    const start = starts[shown - 1];
    if (start === undefined) return [];
    const code = source.text.slice(start, starts[shown]).trimEnd();
    const column = shown === line ? (found.start ?? 0) - start : 0;
    return { line: shown, code: partAround(code, column) };
  });
  const message = shortened(messageOf(found), MAX_MESSAGE_LENGTH);
  return { file: pathOf(source), line, message, excerpt };
}

function partAround(code: string, column: number): string {
  const start = Math.max(0, Math.min(column - EXCERPT_WIDTH / 2, code.length - EXCERPT_WIDTH));
  const end = start + EXCERPT_WIDTH;
  return (start > 0 ? "…" : "") + code.slice(start, end) + (end < code.length ? "…" : "");
}

function lineOf({ start = 0 }: Diagnostic, source: SourceFile): number {
  return source.getLineAndCharacterOfPosition(start).line + 1;
}

function messageOf({ code, messageText }: Diagnostic): string {
  return `TS${code}: ${compiler().flattenDiagnosticMessageText(messageText, "\n")}`;
}

function pathOf({ fileName }: SourceFile): string {
  return path.relative(ROOT, fileName).replaceAll(path.sep, "/");
}
