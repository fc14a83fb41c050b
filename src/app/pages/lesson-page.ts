import { type Handler, HandlerFunc } from "express-servemux";
import { answersOf } from "../lessons/answers";
import type { CurlRequest } from "../lessons/curl";
import type { Lesson } from "../lessons/lesson";
import type { Program } from "../lessons/program";
import { shellWord } from "../shell-word";
import { explainerLink } from "./explain-page";
import { highlight, highlightChanges } from "./highlight";
import { html, type Markup } from "./html";
import { writePage } from "./layout";

/** The page of one example. `mounted` is the example as the app serves it. */
export function lessonPage(lesson: Lesson, mounted: Handler, all: Lesson[]): Handler {
  const { name, prefix, typescript, steps, tests } = lesson;
  const place = all.indexOf(lesson);
  const programs = twins(lesson);
  const itsTests = tests && testsOf(tests);
  const ways = steps.map((program, i) => step(program, steps[i - 1] ?? typescript));
  let answering: Promise<string[]> | undefined;

  return HandlerFunc(async (w, r) => {
    // Once, on the first visit: some examples count their calls, or take their time.
    answering ??= answersOf(typescript.requests, mounted, prefix);
    const answers = await answering;
    // The host goes into a line meant for a shell, so only a plain one will do.
    const host = /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(r.host) ? r.host : "localhost:3000";
    const content = html`
      <h1>${name} <small>${place + 1} of ${all.length}</small></h1>
      <p class="lead">${typescript.about}</p>
      ${programs} ${itsTests}
      <h2>Try it</h2>
      <p class="note">
        This app serves the example under <code>${prefix}</code>. These are real answers. Common
        headers are left out.
      </p>
      ${lesson.fault && faultOf(lesson)}
      ${typescript.skipped.map((reason) => html`<p class="advice">${reason}</p>`)}
      ${typescript.requests.map((request, i) => exchange(lesson, request, host, answers[i]))}
      ${nowTry(typescript)}
      ${
        ways.length > 0 &&
        html`<h2>Other ways to write it</h2>
          <p class="note">A + marks each line that differs from the program before.</p>
          <ol class="steps">
            ${ways}
          </ol>`
      }
      ${runAlone(lesson, host.endsWith(":4000") ? 4001 : 4000)}
      ${pager(all[place - 1], all[place + 1])}
    `;
    writePage(w, 200, name, content);
  });
}

function faultOf({ fault }: Lesson): Markup {
  return html`<div class="fault" role="alert">
    <strong>This example did not load.</strong> Its routes answer 500 until you fix it. The other
    examples still work.
    <pre tabindex="0"><samp>${fault}</samp></pre>
  </div>`;
}

function nowTry({ nowTry, file }: Program): Markup {
  const edit = nowTry.split("`").map((text, i) => (i % 2 ? html`<code>${text}</code>` : text));
  return html`<section class="now-try">
    ${nowTry && html`<p><strong>Now try:</strong> ${edit}</p>`}
    <ol>
      <li>Start the app with <code class="command">npm run dev</code>.</li>
      <li>Make the edit in <code>${file}</code>, and save it.</li>
      <li>Wait a few seconds, and reload this page.</li>
    </ol>
    <p>To undo the edit, run <code class="command">git restore ${file}</code>.</p>
    <p class="note">
      If you use Docker Compose, run <code class="command">docker compose up --watch</code> in step
      1. It takes longer, and an error from the compiler shows in its terminal and not here.
    </p>
  </section>`;
}

function runAlone({ name, typescript }: Lesson, port: number): Markup {
  const [request] = typescript.requests;
  return html`<h2>Run it alone</h2>
    <p class="note alone">
      To run only this example, on another port, use
      <code class="command">npm start -- ${name} --addr :${port}</code>. Its paths then have no
      prefix${request && html`: ${curlLine(request, `localhost:${port}`)}`}.
    </p>`;
}

type Twins = Pick<Lesson, "go" | "typescript">;

function twins({ go, typescript }: Twins): Markup {
  return html`<div class="twins">${listing(go, "Go")} ${listing(typescript, "TypeScript")}</div>`;
}

function testsOf(tests: Twins): Markup {
  return html`<h2>Its tests</h2>
    <p class="lead">${tests.typescript.about}</p>
    ${twins(tests)}
    <p class="note">
      Run them with <code class="command">npx jest ${tests.typescript.file}</code>
    </p>`;
}

function listing({ file, code }: Program, language: string, shown = highlight(code)): Markup {
  return html`<figure>
    <figcaption><strong>${language}</strong> <code>${file}</code></figcaption>
    <pre tabindex="0"><code>${shown}</code></pre>
  </figure>`;
}

function step(program: Program, before: Program): Markup {
  return html`<li>
    <p>${program.about}</p>
    ${listing(program, "TypeScript", highlightChanges(program.code, before.code))}
  </li>`;
}

function exchange(
  { prefix, patterns }: Lesson,
  request: CurlRequest,
  host: string,
  answer = "",
): Markup {
  const why = explainerLink(patterns.join("\n"), `${request.method} ${request.path}`);
  return html`<article class="exchange">
    <p>
      ${curlLine(request, host + prefix)}
      ${patterns.length > 0 && html`<a href="${why}">Why there?</a>`}
    </p>
    <pre tabindex="0"><samp>${answer}</samp></pre>
  </article>`;
}

function curlLine({ command, path }: CurlRequest, base: string): Markup {
  return html`<code class="command">${command} ${shellWord(`http://${base}${path}`)}</code>`;
}

function pager(previous: Lesson | undefined, next: Lesson | undefined): Markup {
  return html`<nav class="pager" aria-label="Examples">
    <a href="${previous?.page ?? "/"}" rel="prev">← ${previous?.name ?? "Contents"}</a>
    <a href="${next?.page ?? "/explain"}" rel="next"
      >Next: ${next?.name ?? "the route explainer"} →</a
    >
  </nav>`;
}
