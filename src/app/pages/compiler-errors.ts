// The part of a lesson's page that shows the compiler's verdict. With no error, it is empty.
import type { CompilerError, Verdict } from "../lessons/type-check";
import { html, type Markup } from "./html";

const MAX_SHOWN = 10;

export function compilerSays({ errors, failure }: Verdict): Markup | undefined {
  if (failure) return html`<p class="advice compiler">The types were not checked: ${failure}</p>`;
  if (errors.length === 0) return undefined;
  const rest = errors.length - MAX_SHOWN;
  return html`<div class="compiler fault" id="compiler" role="alert">
    <strong>The compiler found ${countOf(errors)}.</strong> <code>npm run dev</code> still tries to
    run this example, but the build will refuse it. ${errors.slice(0, MAX_SHOWN).map(errorOf)}
    ${rest > 0 && html`<p>It found ${rest} more. <code>npm run typecheck</code> lists them all.</p>`}
  </div>`;
}

export function pointerToErrors({ errors }: Verdict): Markup | undefined {
  if (errors.length === 0) return undefined;
  return html`The compiler found ${countOf(errors)}. <a href="#compiler">See what it says.</a>`;
}

function countOf(errors: CompilerError[]): string {
  return errors.length === 1 ? "an error" : `${errors.length} errors`;
}

function errorOf({ file, line, message, excerpt }: CompilerError): Markup {
  const lines = excerpt.map((shown) => {
    const text = `${String(shown.line).padStart(3)} | ${shown.code}\n`;
    return shown.line === line ? html`<mark>${text}</mark>` : text;
  });
  return html`<figure>
    <figcaption><code>${file}</code>, line ${line} <samp>${message}</samp></figcaption>
    <pre tabindex="0"><code>${lines}</code></pre>
  </figure>`;
}
