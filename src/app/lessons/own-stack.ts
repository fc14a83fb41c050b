import path from "node:path";
import { isTypeCheckOn } from "./type-check";

/** A message about an example, with only those lines of its stacks that are in that example's folder. */
export function withOwnStack(message: string, name: string): string {
  const folder = path.join("examples", name) + path.sep;
  // The last line of a stack may open the list of the error's fields, and that brace stays.
  const frame = /\n +at .*?(?=( \{)?$)/gm;
  const own = message.replace(frame, (line) => (line.includes(folder) ? line : "")).trim();
  return isTypeCheckOn() ? withoutCompiledLines(own) : own;
}

/**
 * No source map corrects these two places, so their numbers are those of the compiled code.
 * The type check gives the true line.
 */
function withoutCompiledLines(message: string): string {
  const aboveSyntaxError = /(?<=\.ts):\d+(?=(\n.*){1,4}SyntaxError)/g;
  // Node runs a file again as an ES module if it has import.meta.
  const inModuleFrame = /(?<=file:\/\/\S+\.ts):\d+:\d+/g;
  return message.replace(aboveSyntaxError, "").replace(inModuleFrame, "");
}
