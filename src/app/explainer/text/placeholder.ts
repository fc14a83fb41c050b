// An API client or a README leaves places in a URL for the reader to fill in.
import { quoted } from "../reading";

/** `{{baseUrl}}`, `{id}`, `${id}` or `<id>`. */
const PLACEHOLDER = /\{\{[^{}]*\}\}|\$?\{[\w.-]+\}|<[\w-]+>/;

/** The first one ahead of the query, which no mux looks at. */
export function placeholderIn(url: string): string | undefined {
  const [beforeQuery = ""] = url.split("?", 1);
  return PLACEHOLDER.exec(beforeQuery)?.[0];
}

/** A clause that says what to do. */
export function askForValue(placeholder: string): string {
  return `${quoted(placeholder)} looks like a placeholder; put a value in its place`;
}
