import { type Token, tokensOf } from "../tokens";
import { html, type Markup } from "./html";

const KEYWORDS = new Set(
  `async await case catch class const default defer else export for from func function if implements
  import let new of package range readonly return select struct throw try var`.split(/\s+/),
);

/** Colours comments, strings and keywords. It knows just enough Go and TypeScript for the examples. */
export function highlight(source: string): Markup {
  const tokens = [...tokensOf(source)].map((token) => {
    const kind = isKeyword(token, source) ? "keyword" : token.kind;
    if (!["comment", "string", "keyword"].includes(kind)) return token.text;
    return html`<span class="${kind}">${token.text}</span>`;
  });
  return html`${tokens}`;
}

/** `type` is a common name for a variable too, so it counts only at the start of a line. */
function isKeyword({ text, start }: Token, source: string): boolean {
  return KEYWORDS.has(text) || (text === "type" && (start === 0 || source[start - 1] === "\n"));
}

/** The same, with each line marked that `before` does not have. Indentation does not count. */
export function highlightChanges(source: string, before: string): Markup {
  const known = new Set(before.split("\n").map((line) => line.trim()));
  const lines = source.split(/(?<=\n)/).map((line) => {
    return known.has(line.trim()) ? highlight(line) : html`<ins>${highlight(line)}</ins>`;
  });
  return html`${lines}`;
}
