import { html, type Markup } from "./html";

const KEYWORDS = `async await case catch class const default defer else export for from func function
  if implements import let new of package range readonly return select struct throw try var`;
const COMMENT = String.raw`//.*`;
const STRING = String.raw`"[^"\n]*"|'[^'\n]*'|` + "`[^`]*`";
const TOKENS = new RegExp(
  `(${COMMENT}|${STRING}|^type\\b|\\b(?:${KEYWORDS.split(/\s+/).join("|")})\\b)`,
  "m",
);

/** Colours comments, strings and keywords. It knows just enough Go and TypeScript for the examples. */
export function highlight(source: string): Markup {
  const tokens = source.split(TOKENS).map((text, i) => {
    if (i % 2 === 0) return html`${text}`;
    const kind = text.startsWith("//") ? "comment" : /^\w/.test(text) ? "keyword" : "string";
    return html`<span class="${kind}">${text}</span>`;
  });
  return html`${tokens}`;
}

/** The same, with each line marked that `before` does not have. Indentation does not count. */
export function highlightChanges(source: string, before: string): Markup {
  const known = new Set(before.split("\n").map((line) => line.trim()));
  const lines = source.split(/(?<=\n)/).map((line) => {
    return known.has(line.trim()) ? highlight(line) : html`<ins>${highlight(line)}</ins>`;
  });
  return html`${lines}`;
}
