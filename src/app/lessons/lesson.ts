// What there is to say about an example, read from its files so that it cannot drift from them.
import { defaultServeMux, error, HandlerFunc, ServeMux, Status } from "express-servemux";
import { inspect, stripVTControlCharacters } from "node:util";
import { printable } from "../../http/formats/escape";
import { type Example, prefixOf } from "../catalog";
import { tokensOf } from "../tokens";
import { loadMain, type Main } from "./load";
import { isInExample, withOwnStack } from "./own-stack";
import { type Program, readProgram } from "./program";
import { shortened } from "./shortened";

export interface Lesson extends Example {
  /** If it did not load, this has no address, and its handler answers 500. */
  main: Main;
  /** Why it did not load, or "". */
  fault: string;
  /** The first sentence about it. */
  teaches: string;
  /** Where the app serves it, and where its page is. */
  prefix: string;
  page: string;
  /** Those that its mux had when it had just loaded. */
  patterns: string[];
  usesDefaultMux: boolean;
  typescript: Program;
  go: Program;
  steps: Program[];
  tests: { typescript: Program; go: Program } | undefined;
}

export function lessonOf(example: Example): Lesson {
  const { name, ways = [], hasTests } = example;
  const { main, fault } = tryToLoad(name);
  const typescript = readProgram(name, "main.ts");
  return {
    ...example,
    main,
    fault,
    teaches: typescript.about.replace(/(?<=\.) .*/, ""),
    prefix: prefixOf(name),
    page: `/learn/${name}`,
    patterns: patternsOf(main),
    usesDefaultMux: usesDefaultMux(name, typescript),
    typescript,
    go: readProgram(name, "main.go"),
    steps: ways.map((way) => readProgram(name, `${way}.ts`)),
    tests: hasTests
      ? { typescript: readProgram(name, "main.test.ts"), go: readProgram(name, "main_test.go") }
      : undefined,
  };
}

export function patternsOf(main: Main): string[] {
  return main.default instanceof ServeMux ? main.default.routes().map((r) => r.pattern) : [];
}

/** The code is asked too, because a lesson can serve the default mux and add no route to it. */
function usesDefaultMux(name: string, { code }: Program): boolean {
  return (
    defaultServeMux.routes().some(({ registeredAt }) => isInExample(registeredAt, name)) ||
    [...tokensOf(code)].some(({ text }) => text === "defaultServeMux")
  );
}

function tryToLoad(name: string): Pick<Lesson, "main" | "fault"> {
  try {
    return { main: loadMain(name), fault: "" };
  } catch (thrown) {
    const fault = shortened(withOwnStack(describe(thrown), name));
    console.error(printable(`The example ${name} did not load: ${fault}`));
    const text = `The example ${name} did not load. /learn/${name} says why.`;
    const standIn = HandlerFunc((w) => error(w, text, Status.InternalServerError));
    return { main: { addr: "", default: standIn }, fault };
  }
}

function describe(thrown: unknown): string {
  const { stack = inspect(thrown) } = Object(thrown) as { stack?: string };
  // In a terminal, the compiler colours its errors.
  return stripVTControlCharacters(stack).replaceAll("\r\n", "\n");
}
