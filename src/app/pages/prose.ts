import { html, type Markup } from "./html";

/** A sentence from an example's comment. What stands between backticks is set as code. */
export function prose(text: string): Markup {
  return html`${text.split("`").map((part, i) => (i % 2 ? html`<code>${part}</code>` : part))}`;
}
