/** `text` as one word for a shell, in a command that is there to be copied. */
export function shellWord(text: string): string {
  if (/^[\w./:-]+$/.test(text)) return text;
  // cmd.exe knows only double quotes. Inside them, a Unix shell still acts on five characters.
  if (process.platform === "win32" || !/["$`\\!]/.test(text)) return `"${text}"`;
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
