// What the examples' own files cannot say: their topics, their order, and which are served at the top level too.
import type { Handler } from "express-servemux";
import * as auth from "../examples/auth/main";
import * as blogFixed from "../examples/blog-fixed/main";
import * as blogNested from "../examples/blog-nested/main";
import * as blogSubtree from "../examples/blog-subtree/main";
import * as bookstore from "../examples/bookstore/main";
import * as callCounter from "../examples/call-counter/main";
import * as customHandler from "../examples/custom-handler/main";
import * as echo from "../examples/echo/main";
import * as files from "../examples/files/main";
import * as functionHandler from "../examples/function-handler/main";
import * as gophers from "../examples/gophers/main";
import * as helloWorld from "../examples/hello-world/main";
import * as home from "../examples/home/main";
import * as middleware from "../examples/middleware/main";
import * as ownMux from "../examples/own-mux/main";
import * as pages from "../examples/pages/main";
import * as patterns from "../examples/patterns/main";
import * as recover from "../examples/recover/main";
import * as routes from "../examples/routes/main";
import * as singleHandler from "../examples/single-handler/main";
import * as stream from "../examples/stream/main";
import * as testing from "../examples/testing/main";
import * as todo from "../examples/todo/main";
import * as welcome from "../examples/welcome/main";

export interface Example {
  /** Also the name of its folder in src/examples. */
  name: string;
  /** Its main.ts. Only that of `pages` may use the default mux, since they all share a process. */
  main: { addr: string; default: Handler; banner?: (port: number) => string };
  /** The other programs in its folder, in the order to read them. */
  ways?: string[];
  /** Whether the app also serves its routes without the /examples/<name> prefix. */
  atTopLevel?: boolean;
  /** Whether main.test.ts and main_test.go stand beside it. */
  hasTests?: boolean;
}

/** In the order that a learner should take them. */
export const topics: Record<string, Example[]> = {
  Handlers: [
    { name: "gophers", main: gophers, ways: ["server"] },
    { name: "custom-handler", main: customHandler },
    { name: "function-handler", main: functionHandler },
    { name: "welcome", main: welcome, ways: ["handler-func", "handle-func"] },
    { name: "pages", main: pages, atTopLevel: true },
    { name: "home", main: home, ways: ["handle-func", "default-mux", "handler-func"] },
    {
      name: "hello-world",
      main: helloWorld,
      ways: ["functions", "one-of-each", "default-mux"],
      atTopLevel: true,
    },
  ],
  "The mux": [
    {
      name: "todo",
      main: todo,
      ways: ["default-mux", "handler-func", "handle-func"],
      atTopLevel: true,
    },
    { name: "single-handler", main: singleHandler },
    { name: "routes", main: routes, atTopLevel: true },
    { name: "bookstore", main: bookstore, atTopLevel: true },
    { name: "own-mux", main: ownMux },
  ],
  Patterns: [
    { name: "blog-fixed", main: blogFixed },
    { name: "blog-subtree", main: blogSubtree },
    { name: "blog-nested", main: blogNested },
    { name: "patterns", main: patterns },
  ],
  Middleware: [
    { name: "middleware", main: middleware, ways: ["use"] },
    { name: "call-counter", main: callCounter, ways: ["around-handler"] },
    { name: "auth", main: auth },
  ],
  "Bodies, faults and files": [
    { name: "echo", main: echo },
    { name: "recover", main: recover },
    { name: "stream", main: stream },
    { name: "files", main: files },
  ],
  Testing: [{ name: "testing", main: testing, hasTests: true }],
};

export const examples: Example[] = Object.values(topics).flat();
