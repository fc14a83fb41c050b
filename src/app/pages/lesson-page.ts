import { type Handler, HandlerFunc } from "express-servemux";
import { type CurlRequest, runCurl } from "../lessons/curl";
import type { Lesson, Program } from "../lessons/lesson";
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
    answering ??= Promise.all(
      typescript.requests.map((request) => runCurl(request, mounted, prefix)),
    );
    const answers = await answering;
    // The host goes into a line meant for a shell, so only a plain one will do.
    const host = /^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i.test(r.host) ? r.host : "localhost:3000";
    const otherPort = host.endsWith(":4000") ? 4001 : 4000;
    const content = html`
      <h1>${name} <small>${place + 1} of ${all.length}</small></h1>
      <p class="lead">${typescript.about}</p>
      ${programs}
      <p class="note">
        Run it alone, beside this app, with
        <code class="command">npm start -- ${name} --addr :${otherPort}</code>. With
        <code>npm run dev</code> for <code>npm start</code>, it restarts at each edit.
      </p>
      ${itsTests}
      <h2>Try it</h2>
      <p class="note">
        This app serves it under <code>${prefix}</code>. The answers are the running handler’s, less
        the headers that the server adds to every one.
      </p>
      ${typescript.requests.map((request, i) => exchange(lesson, request, host, answers[i]))}
      ${
        ways.length > 0 &&
        html`<h2>Other ways to write it</h2>
          <p class="note">A line marked + differs from the way before.</p>
          <ol class="steps">
            ${ways}
          </ol>`
      }
      ${
        typescript.nowTry &&
        html`<p class="now-try">
          <strong>Now try:</strong> ${typescript.nowTry}<br /><small
            >In <code>${typescript.file}</code></small
          >
        </p>`
      }
      ${pager(all[place - 1], all[place + 1])}
    `;
    writePage(w, 200, name, content);
  });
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
  const url = `http://${host}${prefix}${request.path}`;
  return html`<article class="exchange">
    <p>
      <code class="command">${request.command} ${shellWord(url)}</code>
      ${patterns.length > 0 && html`<a href="${why}">Why there?</a>`}
    </p>
    <pre tabindex="0"><samp>${answer}</samp></pre>
  </article>`;
}

function pager(previous: Lesson | undefined, next: Lesson | undefined): Markup {
  return html`<nav class="pager" aria-label="Examples">
    <a href="${previous?.page ?? "/"}" rel="prev">← ${previous?.name ?? "Contents"}</a>
    <a href="${next?.page ?? "/explain"}" rel="next"
      >Next: ${next?.name ?? "the route explainer"} →</a
    >
  </nav>`;
}
