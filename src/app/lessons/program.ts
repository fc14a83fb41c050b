// A program's file has an opening comment, the code, and perhaps "Try it:" and "Now try:".
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { prefixOf } from "../catalog";
import { type CurlRequest, parseCurl } from "./curl";
import { sectionsOf } from "./sections";

export interface Program {
  /** Its path in the project. */
  file: string;
  /** The opening comment. Code in it stands between backticks. */
  about: string;
  code: string;
  requests: CurlRequest[];
  /** For each curl line that a page cannot run, the reason. */
  skipped: string[];
  /** A small edit and what it will do, or "". It marks code in the same way. */
  nowTry: string;
}

/** A file that a learner has removed reads as an empty one. */
export function readProgram(folder: string, name: string): Program {
  // The build copies each example's source beside its JavaScript, so one path serves both.
  const file = path.join(__dirname, "../../examples", folder, name);
  const source = existsSync(file) ? readFileSync(file, "utf8") : "";
  return parseProgram(folder, name, source);
}

export function parseProgram(folder: string, name: string, saved: string): Program {
  const source = saved.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const { about, code, tryIt, nowTry } = sectionsOf(source);
  return {
    file: `src/examples/${folder}/${name}`,
    about: proseOf(about),
    code: `${code
      .join("\n")
      .replace(/^\s*\n/, "")
      .trimEnd()}\n`,
    ...requestsIn(tryIt, prefixOf(folder)),
    nowTry: proseOf(nowTry),
  };
}

const LOCAL_ORIGIN = /^(http:\/\/)?(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\])(:\d+)?$/i;

function requestsIn(comment: string[], prefix: string): Pick<Program, "requests" | "skipped"> {
  const requests: CurlRequest[] = [];
  const skipped: string[] = [];
  // As in a shell, a backslash at the end of a line joins it to the next.
  const lines = comment.join("\n").replaceAll("\\\n", " ");
  for (const line of lines.match(/\bcurl\b.*/g) ?? []) {
    try {
      const request = parseCurl(line);
      if (!LOCAL_ORIGIN.test(request.origin)) {
        throw new Error("its URL must begin with localhost or 127.0.0.1");
      }
      // A line that was copied from the page has the prefix already.
      if (request.path.startsWith(`${prefix}/`)) request.path = request.path.slice(prefix.length);
      requests.push(request);
    } catch (thrown) {
      skipped.push(`This page cannot run "${line.trim()}": ${(thrown as Error).message}.`);
    }
  }
  return { requests, skipped };
}

function proseOf(comment: string[]): string {
  return comment.join(" ").trim();
}
