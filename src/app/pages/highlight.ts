import { html, type Markup } from "./html";

const TOKENS =
  /(\/\/.*|"[^"\n]*"|'[^'\n]*'|`[^`]*`|\b(?:async|await|class|const|export|for|from|function|if|implements|import|let|new|of|readonly|return|type)\b)/;

/** Colours comments, strings and keywords. It knows just enough TypeScript for the examples. */
export function highlight(source: string): Markup {
  const tokens = source.split(TOKENS).map((text, i) => {
    if (i % 2 === 0) return html`${text}`;
    const kind = text.startsWith("//") ? "comment" : /^\w/.test(text) ? "keyword" : "string";
    return html`<span class="${kind}">${text}</span>`;
  });
  return html`${tokens}`;
}
