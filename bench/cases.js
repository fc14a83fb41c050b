// What every server is asked, and what it must answer. A server gets its case as CASE, in JSON.
import { IncomingMessage, ServerResponse } from "node:http";
import helmet from "helmet";

export const helmetOptions = {
  contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
};

const res = new ServerResponse(new IncomingMessage());
helmet(helmetOptions)(res.req, res, () => {});
export const helmetHeaders = Object.fromEntries(
  res.getRawHeaderNames().map((name) => [name, res.getHeader(name)]),
);

const items = Array.from({ length: 20 }, (_, id) => ({ id, name: `item ${id}`, tags: ["a", "b"] }));
const unpadded = JSON.stringify({ items, note: "" }).length;
const json = JSON.stringify({ items, note: "x".repeat(1024 - unpadded) });

const table = { routes: 10, middleware: [], headers: helmetHeaders };
const lastOfTen = { ...table, path: "/r9/42", answer: "item 42" };

const file = (size) => ({
  ...table,
  path: "/files/a.txt",
  fileSize: size,
  only: ["express"],
});

/** `only` names the peers that take part, where not all do. `servers` replaces them and ours. */
export const CASES = {
  static: { ...table, path: "/hello", answer: "Hello, World!" },
  "10-routes": lastOfTen,
  "1000-routes": { ...table, routes: 1000, path: "/r999/42", answer: "item 42" },
  middleware: { ...lastOfTen, middleware: ["X-A", "X-B", "X-C"] },
  json: { ...table, path: "/json", body: json, answer: json },
  toExpress: { ...lastOfTen, mounted: true, only: ["express", "express-no-etag"] },
  cors: {
    ...lastOfTen,
    cors: true,
    headers: { ...helmetHeaders, "Access-Control-Allow-Origin": "*" },
    only: ["express", "express-no-etag"],
  },
  "file-4kB": file(4000),
  "file-1MB": file(1e6),
  "access-log": { ...table, path: "/hello", answer: "Hello\n", servers: ["app", "app-quiet"] },
};
