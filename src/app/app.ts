import { type Handler, ServeMux, stripPrefix } from "express-servemux";
import { printable } from "../http/formats/escape";
import { examples } from "./catalog";
import { type Lesson, lessonOf } from "./lessons/lesson";
import { explainPage, explainScript } from "./pages/explain-page";
import { indexPage } from "./pages/index-page";
import { favicon } from "./pages/layout";
import { lessonPage } from "./pages/lesson-page";

/** The examples that answer at the top level. Each is written in src/examples/<name>/main.ts. */
const AT_TOP_LEVEL = [
  "pages", // /handlepage, /handlefuncpage
  "hello-world", // /hello, /world
  "todo", // /todo
  "routes", // /home, /about, /login, /logout
  "bookstore", // /health, /health2, /book
];

/** Every example and every page, behind one mux. */
export function createApp(): Handler {
  const mux = new ServeMux();
  const lessons = examples.map(lessonOf);
  const atTopLevel = lessons.filter(({ name }) => AT_TOP_LEVEL.includes(name));

  // Each example answers under /examples/<name>/, and has a page at /learn/<name>.
  for (const lesson of lessons) {
    const mounted = stripPrefix(lesson.prefix, lesson.main.default);
    mux.handle(`${lesson.prefix}/`, mounted);
    mux.handle(`GET ${lesson.page}`, lessonPage(lesson, mounted, lessons));
  }
  mux.handle("GET /{$}", indexPage(lessons, atTopLevel));
  mux.handleFunc("GET /explain", explainPage);
  mux.handleFunc("GET /explain.js", explainScript);
  mux.handleFunc("GET /favicon.ico", favicon);

  // These come last, so that a pattern which a learner adds to one cannot displace a page.
  for (const lesson of atTopLevel) serveAtTopLevel(mux, lesson);
  return mux;
}

function serveAtTopLevel(mux: ServeMux, lesson: Lesson): void {
  const { name, main, fault, prefix, typescript } = lesson;
  // A lesson that did not load has no patterns, but its requests show where its routes were.
  const patterns = fault ? new Set(typescript.requests.map(({ path }) => path)) : lesson.patterns;
  for (const pattern of patterns) {
    try {
      mux.handle(pattern, main.default);
    } catch (thrown) {
      // A learner may add a pattern that is right for this lesson, and that another one has too.
      const { message } = thrown as Error;
      console.error(printable(`${name} serves "${pattern}" only under ${prefix}: ${message}`));
    }
  }
}
