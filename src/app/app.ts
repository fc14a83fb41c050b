import { type Handler, ServeMux, stripPrefix } from "express-servemux";
import { examples } from "./catalog";
import { lessonOf } from "./lessons/lesson";
import { explainPage } from "./pages/explain-page";
import { indexPage } from "./pages/index-page";
import { favicon } from "./pages/layout";
import { lessonPage } from "./pages/lesson-page";

/** Every example and every page, behind one mux. */
export function createApp(): Handler {
  const mux = new ServeMux();
  const lessons = examples.map(lessonOf);
  for (const lesson of lessons) {
    const { main, prefix, page, patterns, atTopLevel } = lesson;
    const mounted = stripPrefix(prefix, main.default);
    mux.handle(`${prefix}/`, mounted);
    if (atTopLevel) for (const pattern of patterns) mux.handle(pattern, main.default);
    mux.handle(`GET ${page}`, lessonPage(lesson, mounted, lessons));
  }
  mux.handle("GET /{$}", indexPage(lessons));
  mux.handleFunc("GET /explain", explainPage);
  mux.handleFunc("GET /favicon.ico", favicon);
  return mux;
}
