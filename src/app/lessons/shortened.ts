/** A page shows this much of an answer, of a message in the log, or of an error. */
export const MAX_CHARACTERS = 10_000;

export function shortened(text: string, limit = MAX_CHARACTERS): string {
  return text.length > limit ? `${text.slice(0, limit)}\n[and more]` : text;
}
