import path from "node:path";

/** The build has no source maps, so there no line number is that of the listing. */
const IS_BUILT = __filename.endsWith(".js");

/** A message about an example, with only those lines of its stacks that are in that example's folder. */
export function withOwnStack(message: string, name: string): string {
  const folder = path.join("examples", name) + path.sep;
  // The last line of a stack may open the list of the error's fields, and that brace stays.
  const frame = /\n +at .*?(?=( \{)?$)/gm;
  const own = message.replace(frame, (line) => (line.includes(folder) ? line : "")).trim();
  return withoutCompiledLines(own);
}

/** No source map corrects these places, so their numbers are those of the compiled code. */
function withoutCompiledLines(message: string): string {
  if (IS_BUILT) return message.replace(/(?<=\.js)(:\d+){1,2}/g, "");
  const aboveSyntaxError = /(?<=\.ts):\d+(?=(\n.*){1,4}SyntaxError)/g;
  // Node runs a file again as an ES module if it has import.meta.
  const inModuleFrame = /(?<=file:\/\/\S+\.ts):\d+:\d+/g;
  return message.replace(aboveSyntaxError, "").replace(inModuleFrame, "");
}
