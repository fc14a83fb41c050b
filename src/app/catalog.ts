import type { Handler } from "..";
import * as auth from "../examples/auth";
import * as blogFixed from "../examples/blog-fixed";
import * as blogNested from "../examples/blog-nested";
import * as blogSubtree from "../examples/blog-subtree";
import * as bookstore from "../examples/bookstore";
import * as callCounter from "../examples/call-counter";
import * as customHandler from "../examples/custom-handler";
import * as echo from "../examples/echo";
import * as functionHandler from "../examples/function-handler";
import * as gophers from "../examples/gophers";
import * as helloWorld from "../examples/hello-world";
import * as home from "../examples/home";
import * as middleware from "../examples/middleware";
import * as pages from "../examples/pages";
import * as patterns from "../examples/patterns";
import * as routes from "../examples/routes";
import * as singleHandler from "../examples/single-handler";
import * as stream from "../examples/stream";
import * as todo from "../examples/todo";
import * as welcome from "../examples/welcome";

export interface Example {
  /** Also the name of its file in src/examples. */
  name: string;
  teaches: string;
  module: { addr: string; banner?: (port: number) => string };
  /** The way of writing it that gets served. Only `pages` may pick the default mux. */
  create: () => Handler;
  /** Paths worth opening in a browser. */
  links: string[];
  /** The options and path of its curl line, if that is more than a GET of the first link. */
  curl?: [options: string, path: string];
  /** Whether the app also serves its routes without the /examples/<name> prefix. */
  atTopLevel?: boolean;
}

export const examples: Example[] = [
  {
    name: "home",
    teaches: "One catch-all route, registered in four ways.",
    module: home,
    create: home.withClass,
    links: ["/", "/blog"],
  },
  {
    name: "middleware",
    teaches: "Middleware wraps a handler; the outermost runs first.",
    module: middleware,
    create: middleware.withNesting,
    links: ["/"],
    curl: ["-i", "/"],
  },
  {
    name: "blog-fixed",
    teaches: "A fixed path beside a catch-all.",
    module: blogFixed,
    create: blogFixed.withMux,
    links: ["/blog", "/blog/", "/"],
  },
  {
    name: "blog-subtree",
    teaches: "A trailing slash takes a subtree, and brings a redirect.",
    module: blogSubtree,
    create: blogSubtree.withMux,
    links: ["/blog", "/blog/create", "/"],
    curl: ["-i", "/blog"],
  },
  {
    name: "blog-nested",
    teaches: "The longer subtree wins.",
    module: blogNested,
    create: blogNested.withMux,
    links: ["/blog/create/1", "/blog/1"],
  },
  {
    name: "welcome",
    teaches: "From a class to HandlerFunc to handleFunc, a step at a time.",
    module: welcome,
    create: welcome.withClass,
    links: ["/home"],
  },
  {
    name: "gophers",
    teaches: "Two ways to start a server.",
    module: gophers,
    create: gophers.withMux,
    links: ["/"],
  },
  {
    name: "routes",
    teaches: "Handlers apart from their registration.",
    module: routes,
    create: routes.withMux,
    links: ["/home", "/about", "/login", "/logout"],
    atTopLevel: true,
  },
  {
    name: "custom-handler",
    teaches: "A class is a Handler once it has serveHTTP.",
    module: customHandler,
    create: customHandler.withClass,
    links: ["/"],
  },
  {
    name: "function-handler",
    teaches: "HandlerFunc makes a Handler of a function.",
    module: functionHandler,
    create: functionHandler.withFunction,
    links: ["/"],
  },
  {
    name: "bookstore",
    teaches: "A Handler that carries its own data.",
    module: bookstore,
    create: bookstore.withMux,
    links: ["/book", "/health", "/health2"],
    atTopLevel: true,
  },
  {
    name: "pages",
    teaches: "handle beside handleFunc, on the default mux.",
    module: pages,
    create: pages.withDefaultMux,
    links: ["/handlepage", "/handlefuncpage"],
    atTopLevel: true,
  },
  {
    name: "todo",
    teaches: "The default mux, or one of your own.",
    module: todo,
    create: todo.withOwnMux,
    links: ["/todo"],
    atTopLevel: true,
  },
  {
    name: "single-handler",
    teaches: "A server needs no mux.",
    module: singleHandler,
    create: singleHandler.withoutMux,
    links: ["/", "/any/path"],
  },
  {
    name: "hello-world",
    teaches: "Classes and functions mix freely.",
    module: helloWorld,
    create: helloWorld.withClasses,
    links: ["/hello", "/world"],
    atTopLevel: true,
  },
  {
    name: "call-counter",
    teaches: "A wrapper that keeps state in a closure.",
    module: callCounter,
    create: callCounter.withWrappedFunction,
    links: ["/hello"],
  },
  {
    name: "patterns",
    teaches: "Methods, wildcards and the 405.",
    module: patterns,
    create: patterns.withMux,
    links: ["/books/42", "/books/latest", "/files/a/b.txt"],
    curl: ["-i -X PUT", "/books/42"],
  },
  {
    name: "echo",
    teaches: "Reading a form or JSON.",
    module: echo,
    create: echo.withMux,
    links: [],
    curl: ["-d name=gopher", "/form"],
  },
  {
    name: "auth",
    teaches: "Basic auth as middleware, with the user in the context.",
    module: auth,
    create: auth.withMux,
    links: ["/me"],
    curl: ["-u gopher:secret", "/me"],
  },
  {
    name: "stream",
    teaches: "Server-sent events that stop when the client leaves.",
    module: stream,
    create: stream.withMux,
    links: ["/ticks"],
    curl: ["-N", "/ticks"],
  },
];
