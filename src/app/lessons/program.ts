// A program's file has an opening comment, the code, and perhaps "Try it:" and "Now try:".
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { type CurlRequest, parseCurl } from "./curl";

export interface Program {
  /** Its path in the project. */
  file: string;
  about: string;
  code: string;
  requests: CurlRequest[];
  /** For each curl line that a page cannot run, the reason. */
  skipped: string[];
  /** A small edit and what it will do, or "". Code in it stands between backticks. */
  nowTry: string;
}

/** A file that a learner has removed reads as an empty one. */
export function readProgram(folder: string, name: string): Program {
  // The build copies each example's source beside its JavaScript, so one path serves both.
  const file = path.join(__dirname, "../../examples", folder, name);
  const source = existsSync(file) ? readFileSync(file, "utf8") : "";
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
    ...requestsIn(tries),
    nowTry: proseOf(nowTry),
  };
}

function requestsIn(comment: string): Pick<Program, "requests" | "skipped"> {
  const requests: CurlRequest[] = [];
  const skipped: string[] = [];
  for (const line of comment.match(/curl .*\S/g) ?? []) {
    try {
      requests.push(parseCurl(line));
    } catch (thrown) {
      const [cause] = (thrown as Error).message.split(". ");
      skipped.push(`This page cannot run "${line}": ${cause}.`);
    }
  }
  return { requests, skipped };
}

function proseOf(comment: string): string {
  return comment
    .replace(/^\/\/ /gm, "")
    .trim()
    .replaceAll("\n", " ");
}
