import path from "node:path";

/** The build has no source maps, so there no line number is that of the listing. */
const IS_BUILT = __filename.endsWith(".js");

/** Whether a place in the code, as a stack gives it, is in that example's folder. */
export function isInExample(place: string, name: string): boolean {
  return place.includes(path.join("examples", name) + path.sep);
}

/** A message about an example, with only those lines of its stacks that are in that example's folder. */
export function withOwnStack(message: string, name: string): string {
  // The last line of a stack may open the list of the error's fields, and that brace stays.
  const frame = /\n +at .*?(?=( \{)?$)/gm;
  const own = message.replace(frame, (line) => (isInExample(line, name) ? line : "")).trim();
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
