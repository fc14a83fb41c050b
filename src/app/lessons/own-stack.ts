import path from "node:path";

/** A message about an example, with only those lines of its stacks that are in that example's folder. */
export function withOwnStack(message: string, name: string): string {
  const folder = path.join("examples", name) + path.sep;
  // The last line of a stack may open the list of the error's fields, and that brace stays.
  const frame = /\n +at .*?(?=( \{)?$)/gm;
  return message.replace(frame, (line) => (line.includes(folder) ? line : "")).trim();
}
