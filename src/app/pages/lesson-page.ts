import { type Handler, HandlerFunc } from "express-servemux";
import { type Answer, answersOf } from "../lessons/answers";
import type { CurlRequest } from "../lessons/curl";
import { type Lesson, patternsOf } from "../lessons/lesson";
import { withOwnStack } from "../lessons/own-stack";
import type { Program } from "../lessons/program";
import { verdictOn } from "../lessons/type-check";
import { shellWord } from "../shell-word";
import { compilerSays, pointerToErrors } from "./compiler-errors";
import { explainerLink } from "./explain-page";
import { highlight, highlightChanges } from "./highlight";
import { html, type Markup } from "./html";
import { writePage } from "./layout";
import { prose } from "./prose";

const NO_REQUESTS = html`<p class="advice">
  There is no request to send. This page looks for curl lines in a comment that begins with
  <code>// Try it:</code>.
</p>`;

/** The page of one example. `mounted` is the example as the app serves it. */
export function lessonPage(lesson: Lesson, mounted: Handler, all: Lesson[]): Handler {
  const { name, prefix, typescript, steps, tests } = lesson;
  const place = all.indexOf(lesson);
  const programs = twins(lesson);
  const itsTests = tests && testsOf(tests);
  const ways = steps.map((program, i) => step(program, steps[i - 1] ?? typescript));
  const muxNotice = sharedMux(lesson, all);
  let answering: Promise<Answer[]> | undefined;

  return HandlerFunc(async (w, r) => {
    // Once, on the first visit: some examples count their calls, or take their time.
    answering ??= answersOf(typescript.requests, mounted, prefix);
    const [answers, verdict] = await Promise.all([answering, verdictOn(name)]);
    // The host goes into a line meant for a shell, so only a plain one will do.
    const host = /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(r.host) ? r.host : "localhost:3000";
    const content = html`
      <h1>${name} <small>${place + 1} of ${all.length}</small></h1>
      <p class="lead">${prose(typescript.about)}</p>
      ${programs} ${itsTests}${compilerSays(verdict)}
      <h2>Try it</h2>
      <p class="note">
        This app serves the example under <code>${prefix}</code>. These are real answers. Common
        headers are left out.
      </p>
      ${lesson.fault && faultOf(lesson)} ${muxNotice}
      ${answers.length + typescript.skipped.length === 0 && NO_REQUESTS}
      ${typescript.skipped.map((reason) => html`<p class="advice">${reason}</p>`)}
      ${answers.map((answer, i) => exchange(lesson, answer, host, answerId(i)))}
      ${nowTry(typescript, [pointerToErrors(verdict), pointerToTrouble(lesson, answers)])}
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
  return html`<div class="fault" id="fault" role="alert">
    <strong>This example did not load.</strong> Its routes answer 500 until you fix it. The other
    examples still work.
    <pre tabindex="0"><samp>${fault}</samp></pre>
  </div>`;
}

function sharedMux(lesson: Lesson, all: Lesson[]): Markup | undefined {
  const others = all.filter((other) => other.usesDefaultMux && other !== lesson);
  if (!lesson.usesDefaultMux || others.length === 0) return undefined;
  const names = new Intl.ListFormat("en").format(others.map(({ name }) => `the ${name} example`));
  return html`<p class="advice">
    The app has one default mux, and this example shares it with ${names}. So a route that one of
    them adds there can answer in the other. To run this lesson alone, stop the app and use
    <code class="command">npm run example ${lesson.typescript.file}</code>.
  </p>`;
}

function answerId(index: number): string {
  return `answer-${index + 1}`;
}

/** A reader who reloads the page at the "Now try" box may not see what stands far above it. */
function pointerToTrouble({ fault }: Lesson, answers: Answer[]): Markup | undefined {
  if (fault) return html`This example did not load. <a href="#fault">See the error.</a>`;
  const first = answers.findIndex(({ logged }) => logged.length > 0);
  if (first < 0) return undefined;
  return html`The server logged a problem. <a href="#${answerId(first)}">See its message.</a>`;
}

function nowTry({ nowTry, file }: Program, troubles: (Markup | undefined)[]): Markup {
  return html`<section class="now-try">
    ${troubles.map((trouble) => trouble && html`<p class="trouble">${trouble}</p>`)}
    ${nowTry && html`<p><strong>Now try:</strong> ${prose(nowTry)}</p>`}
    <ol>
      <li>
        If you did not start this app with <code>npm run dev</code>, stop it first with Ctrl-C, so
        that its port is free. Then run <code class="command">npm run dev</code>. In a new clone,
        run <code class="command">npm ci</code> before that.
      </li>
      <li>Make the edit in <code>${file}</code>, and save it.</li>
      <li>Wait a few seconds, and reload this page.</li>
    </ol>
    <p>To undo the edit, run <code class="command">git restore ${file}</code>.</p>
    <p class="note">
      If you use Docker Compose, run <code class="command">docker compose up --watch</code> in step
      1. It takes longer, and it checks the types. If it says that the build failed, this page stays
      as it was. Then run <code class="command">docker compose build</code> to see the cause.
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
    <p class="lead">${prose(tests.typescript.about)}</p>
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
    <p>${prose(program.about)}</p>
    ${listing(program, "TypeScript", highlightChanges(program.code, before.code))}
  </li>`;
}

function exchange(lesson: Lesson, answer: Answer, host: string, id: string): Markup {
  const { name, prefix } = lesson;
  const patterns = patternsOf(lesson.main); // a later lesson may have added to the default mux
  const { request, status, printed, isEmpty, logged } = answer;
  const why = explainerLink(patterns, `${request.method} ${request.path}`);
  return html`<article class="exchange" id="${id}">
    <p>
      ${curlLine(request, host + prefix)}
      ${patterns.length > 0 && html`<a href="${why}">Why there?</a>`}
    </p>
    ${printed && html`<pre class="printed" tabindex="0"><samp>${printed}</samp></pre>`}
    ${isEmpty && html`<p class="empty">The answer is empty: it has status ${status} and no body.</p>`}
    ${logged.length > 0 && logOf(logged.map((message) => withOwnStack(message, name)))}
  </article>`;
}

function logOf(messages: string[]): Markup {
  return html`<div class="logged">
    <strong>The server logged this.</strong> The client does not see it.
    <pre tabindex="0"><samp>${messages.join("\n")}</samp></pre>
  </div>`;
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
