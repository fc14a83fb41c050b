import { type Handler, ServeMux, stripPrefix } from "express-servemux";
import { printable } from "../http/formats/escape";
import { examples } from "./catalog";
import { type Lesson, lessonOf } from "./lessons/lesson";
import { explainPage, explainScript } from "./pages/explain-page";
import { indexPage } from "./pages/index-page";
import { favicon } from "./pages/layout";
import { lessonPage } from "./pages/lesson-page";

/** Every example and every page, behind one mux. */
export function createApp(): Handler {
  const mux = new ServeMux();
  const lessons = examples.map(lessonOf);
  for (const lesson of lessons) {
    const mounted = stripPrefix(lesson.prefix, lesson.main.default);
    mux.handle(`${lesson.prefix}/`, mounted);
    mux.handle(`GET ${lesson.page}`, lessonPage(lesson, mounted, lessons));
  }
  mux.handle("GET /{$}", indexPage(lessons));
  mux.handleFunc("GET /explain", explainPage);
  mux.handleFunc("GET /explain.js", explainScript);
  mux.handleFunc("GET /favicon.ico", favicon);

  for (const lesson of lessons) if (lesson.atTopLevel) serveAtTopLevel(mux, lesson);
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
