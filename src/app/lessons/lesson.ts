// What there is to say about an example, read from its files so that it cannot drift from them.
import { ServeMux } from "express-servemux";
import { readFileSync } from "node:fs";
import path from "node:path";
import type { Example } from "../catalog";
import { type CurlRequest, parseCurl } from "./curl";

/** A program's file: an opening comment, the code, and perhaps "Try it:" and "Now try:". */
export interface Program {
  /** Its path in the project. */
  file: string;
  about: string;
  code: string;
  requests: CurlRequest[];
  /** A small edit and what it will do, or "". */
  nowTry: string;
}

export interface Lesson extends Example {
  /** The first sentence about it. */
  teaches: string;
  /** Where the app serves it, and where its page is. */
  prefix: string;
  page: string;
  patterns: string[];
  typescript: Program;
  go: Program;
  steps: Program[];
  tests: { typescript: Program; go: Program } | undefined;
}

export function lessonOf(example: Example): Lesson {
  const { name, main, ways = [], hasTests } = example;
  const typescript = readProgram(name, "main.ts");
  return {
    ...example,
    teaches: typescript.about.replace(/(?<=\.) .*/, ""),
    prefix: `/examples/${name}`,
    page: `/learn/${name}`,
    patterns: main.default instanceof ServeMux ? main.default.routes().map((r) => r.pattern) : [],
    typescript,
    go: readProgram(name, "main.go"),
    steps: ways.map((way) => readProgram(name, `${way}.ts`)),
    tests: hasTests
      ? { typescript: readProgram(name, "main.test.ts"), go: readProgram(name, "main_test.go") }
      : undefined,
  };
}

function readProgram(folder: string, name: string): Program {
  // The build copies each example's source beside its JavaScript, so one path serves both.
  const source = readFileSync(path.join(__dirname, "../../examples", folder, name), "utf8");
  return parseProgram(`src/examples/${folder}/${name}`, source);
}

export function parseProgram(file: string, saved: string): Program {
  const source = saved.replace(/^\ufeff/, "").replaceAll("\r\n", "\n");
  const [lesson = "", nowTry = ""] = source.split("\n// Now try:");
  const [program = "", tries = ""] = lesson.split("\n// Try it:\n");
  const comment = /^(\/\/.*\n)*/.exec(program)?.[0] ?? "";
  return {
    file,
    about: proseOf(comment),
    code: program.slice(comment.length),
    requests: (tries.match(/curl .*/g) ?? []).map((line) => parseCurl(line.trim())),
    nowTry: proseOf(nowTry),
  };
}

function proseOf(comment: string): string {
  return comment
    .replace(/^\/\/ /gm, "")
    .trim()
    .replaceAll("\n", " ");
}
