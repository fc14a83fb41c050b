// Turns a paste into lines.

export function linesOf(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}
