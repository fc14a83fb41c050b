// Random programs of muxes within muxes, and their text in Go and in TypeScript.
import fc from "fast-check";
import { notFoundHandler, ServeMux } from "../../src";

/** A mux's index, or one past them all for a plain handler. Mux 0 is the default one. */
interface Target {
  mux: number;
  strip: string;
  isWrapped: boolean;
}

export interface NestedProgram {
  muxes: (Target & { pattern: string })[][];
  served: Target;
  /** Whether each mux is made in a function of its own, where all have the same name. */
  hasFunctions: boolean;
  hasServer: boolean;
}

const MUXES = 4;

export const pathOf = (maxLength: number) =>
  fc
    .tuple(fc.array(fc.constantFrom("/a", "/a", "/b"), { maxLength }), fc.boolean())
    .map(([segments, hasSlash]) => segments.join("") + (hasSlash ? "/" : "") || "/");

/** A mux leads only to later ones, so there is no circle. */
const routeOn = (index: number) =>
  fc
    .tuple(
      fc.constantFrom("", "", "GET ", "POST "),
      fc.oneof(pathOf(2), fc.constantFrom("/a/", "/b/", "/{x}", "/{$}")),
      fc.integer({ min: index + 1, max: MUXES + 1 }),
      fc.constantFrom("none", "right", "right", "with its slash", "/b"),
      fc.boolean(),
    )
    .map(([method, path, mux, how, isWrapped]) => {
      const strip =
        { none: "", right: path.replace(/\/$/, ""), "with its slash": path }[how] ?? how;
      return { pattern: method + path, mux, strip, isWrapped };
    });

function withoutConflicts<Route extends { pattern: string }>(routes: Route[]): Route[] {
  const mux = new ServeMux();
  return routes.filter(({ pattern }) => {
    try {
      mux.handle(pattern, notFoundHandler());
      return true;
    } catch {
      return false;
    }
  });
}

export const nestedProgram: fc.Arbitrary<NestedProgram> = fc.record({
  muxes: fc.tuple(
    ...Array.from({ length: MUXES }, (_, i) =>
      fc.array(routeOn(i), { minLength: i === 1 ? 1 : 0, maxLength: 5 }).map(withoutConflicts),
    ),
  ),
  served: fc.record({
    mux: fc.nat(2),
    strip: fc.constantFrom("", "", "", "/a"),
    isWrapped: fc.boolean(),
  }),
  hasFunctions: fc.boolean(),
  hasServer: fc.boolean(),
});

/** Each plain handler is `say(pattern)`. The text leaves that, and `logging`, to another file. */
export function textOf(program: NestedProgram, language: "go" | "ts"): string {
  const { muxes, served, hasFunctions, hasServer } = program;
  const pick = (go: string, ts: string) => (language === "go" ? go : ts);
  const handle = pick("Handle", "handle");

  function handlerOf({ mux, strip, isWrapped }: Target, pattern = "") {
    let text = mux >= MUXES ? `say("${pattern}")` : hasFunctions ? `make${mux}()` : `m${mux}`;
    if (mux === 0) text = pick("http.DefaultServeMux", "http.defaultServeMux");
    if (isWrapped) text = `logging(${text})`;
    return strip ? `http.${pick("S", "s")}tripPrefix("${strip}", ${text})` : text;
  }
  const routesOn = (name: string, i: number) =>
    muxes[i].map((one) => `${name}.${handle}("${one.pattern}", ${handlerOf(one, one.pattern)})`);
  const making = (name: string) =>
    pick(`${name} := http.NewServeMux()`, `const ${name} = new http.ServeMux()`);

  const own = [3, 2, 1];
  const functions = own.flatMap((i) => [
    pick(`func make${i}() http.Handler {`, `function make${i}(): http.Handler {`),
    ...[making("mux"), ...routesOn("mux", i), "return mux", "}"],
  ]);
  const variables = own.flatMap((i) => [making(`m${i}`), ...routesOn(`m${i}`, i)]);
  const handler = served.mux === 0 && !served.strip && !served.isWrapped ? "" : handlerOf(served);
  const serving = hasServer
    ? pick(
        `srv := &http.Server{Addr: ":8080", ${handler && `Handler: ${handler}`}}\nsrv.ListenAndServe()`,
        `new http.Server({ addr: ":8080", ${handler && `handler: ${handler}`} }).listenAndServe()`,
      )
    : pick(
        `http.ListenAndServe(":8080", ${handler || "nil"})`,
        `http.listenAndServe(":8080", ${handler})`,
      );
  const main = [...(hasFunctions ? [] : variables), ...routesOn("http", 0), serving];
  const whole = language === "go" ? ["func main() {", ...main, "}"] : main;
  return [...whole, ...(hasFunctions ? functions : [])].join("\n");
}
