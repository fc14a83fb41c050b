// What the examples' own files cannot say: their topics, and their order.

export interface Example {
  /** Also its folder in src/examples. They share a process, so only `pages` may use the default mux. */
  name: string;
  /** The other programs in its folder, in the order to read them. */
  ways?: string[];
  /** Whether main.test.ts and main_test.go stand beside it. */
  hasTests?: boolean;
}

/** In the order that a learner should take them. */
export const topics: Record<string, Example[]> = {
  Handlers: [
    { name: "gophers", ways: ["server"] },
    { name: "custom-handler" },
    { name: "function-handler" },
    { name: "welcome", ways: ["handler-func", "handle-func"] },
    { name: "pages" },
    { name: "home", ways: ["handler-func", "handle-func", "default-mux"] },
    { name: "hello-world", ways: ["functions", "one-of-each", "default-mux"] },
  ],
  "The mux": [
    { name: "todo", ways: ["handler-func", "handle-func", "default-mux"] },
    { name: "single-handler" },
    { name: "routes" },
    { name: "bookstore" },
    { name: "own-mux" },
  ],
  Patterns: [
    { name: "blog-fixed" },
    { name: "blog-subtree" },
    { name: "blog-nested" },
    { name: "patterns" },
  ],
  Middleware: [
    { name: "middleware", ways: ["use"] },
    { name: "call-counter", ways: ["around-handler"] },
    { name: "auth" },
  ],
  "Bodies, faults and files": [
    { name: "echo" },
    { name: "recover" },
    { name: "stream" },
    { name: "files" },
  ],
  Testing: [{ name: "testing", hasTests: true }],
};

export const examples: Example[] = Object.values(topics).flat();

/** Where the app serves an example. */
export function prefixOf(name: string): string {
  return `/examples/${name}`;
}
