// Keeps a user's text as text, in a page and in a log.

const ENTITIES: Partial<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

export function escapeHTML(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => ENTITIES[mark] ?? `&#${mark.charCodeAt(0)};`);
}

/** Escapes control characters and indents later lines, so no text can pose as a new log entry. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === "\n" ? "\n  " : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
