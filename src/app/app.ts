import { type Handler, ServeMux, stripPrefix } from "..";
import { examples } from "./catalog";
import { explainPage } from "./pages/explain-page";
import { indexPage } from "./pages/index-page";

/** Every example behind one mux. Call it once, since `pages` registers on the default mux. */
export function createApp(): Handler {
  const mux = new ServeMux();
  const mounted = examples.map((example) => {
    const handler = example.create();
    const patterns = handler instanceof ServeMux ? handler.routes().map((r) => r.pattern) : [];
    const prefix = `/examples/${example.name}`;
    mux.handle(`${prefix}/`, stripPrefix(prefix, handler));
    if (example.atTopLevel) for (const pattern of patterns) mux.handle(pattern, handler);
    return { ...example, prefix, patterns };
  });
  mux.handle("GET /{$}", indexPage(mounted));
  mux.handleFunc("GET /explain", explainPage);
  return mux;
}
