import express from "express";
import { createServer, type RequestListener } from "node:http";
import type { TLSSocket } from "node:tls";
import {
  ContextKey,
  copy,
  type Handler,
  handleFunc,
  HandlerFunc,
  type Request,
  type ResponseWriter,
  Server,
  ServeMux,
  setCookie,
  toExpress,
} from "../../src";

declare const mux: ServeMux;
declare const anyText: string;
declare const either: "/a/{x}" | "/b/{x}";
declare const plain: (w: ResponseWriter, r: Request) => void;
declare const request: Request;

mux.handleFunc("GET /books/{id}/{rest...}", (w, r) =>
  w.write(r.pathValue("id") + r.pathValue("rest")),
);
mux.handleFunc(either, (w, r) => w.write(r.pathValue("x")));
mux.handleFunc(anyText, (w, r) => w.write(r.pathValue("anything")));
mux.handleFunc(`${anyText}/{id}` as const, (w, r) => w.write(r.pathValue("anything")));
mux.handleFunc("/books/{id}", plain);
mux.handleFunc("/", plain);
mux.handleFunc("/books/{id}", (w, r) => HandlerFunc(plain).serveHTTP(w, r));
mux.handle("/", HandlerFunc(plain));
// A named function with a plain Request, and HandlerFunc(f), may ask for any name.
const asksForId = (w: ResponseWriter, r: Request) => w.write(r.pathValue("id"));
mux.handleFunc("/users/:id", asksForId);
// handle does not check the names.
mux.handle(
  "/{id}",
  HandlerFunc((w, r) => w.write(r.pathValue("di"))),
);

// @ts-expect-error a misspelled wildcard
mux.handleFunc("GET /books/{id}", (w, r) => w.write(r.pathValue("di")));
// @ts-expect-error the same on the default mux
handleFunc("GET /books/{id}", (w, r) => w.write(r.pathValue("di")));
// @ts-expect-error the same on a copy
mux.handleFunc("/{id}", (w, r) => w.write(r.withContext(r.context()).pathValue("di")));
// @ts-expect-error :id is no wildcard
mux.handleFunc("/users/:id", (w, r) => w.write(r.pathValue("id")));
// @ts-expect-error {$} is no wildcard
mux.handleFunc("/{$}", (w, r) => w.write(r.pathValue("$")));
// @ts-expect-error a function is not a Handler
mux.handle("/", plain);
// @ts-expect-error a request is read-only
request.method = "POST";

const count = new ContextKey<number>("count");
export const value: number | undefined = request.context().withValue(count, 1).value(count);
// @ts-expect-error a value of the wrong type
request.context().withValue(count, "one");
// @ts-expect-error a key of the wrong type
export const wrong: ContextKey<string> = count;

// A handler function may return anything.
mux.handleFunc("/", (w, r) => r.express.res.json(1));
mux.handleFunc("/", async (w, r) => r.express.res.json(await r.json()));
mux.handle(
  "/",
  HandlerFunc((w, r) => copy(w, r, r.body)),
);
export const copies: HandlerFunc = (w, r) => copy(w, r, null);

// To its callers, it still gives nothing or a promise.
export function wrap(f: HandlerFunc): Handler {
  return { serveHTTP: (w, r) => f(w, r)?.catch((e: unknown) => void e) };
}
export const outcome = (f: HandlerFunc): Handler => ({ serveHTTP: f });
export const adapted: HandlerFunc = HandlerFunc(plain);
export const asBefore = (f: Handler["serveHTTP"]): HandlerFunc => f;

// Every option may be undefined, even under exactOptionalPropertyTypes.
type Unset<T> = Record<keyof NonNullable<T>, undefined>;
declare function unset<T>(): Unset<T>;
new Server(unset<ConstructorParameters<typeof Server>[0]>());
request.clone(unset<Parameters<Request["clone"]>[0]>());
void request.parseForm({ maxFields: undefined });
void request.parseMultipartForm({ maxParts: undefined });
mux.handleFunc("/", (w) =>
  setCookie(w, { ...unset<Parameters<typeof setCookie>[1]>(), name: "", value: "" }),
);

const listener = toExpress(mux, unset<Parameters<typeof toExpress>[1]>());
createServer(listener);
express()
  .use(listener)
  .use("/api", express.json(), listener)
  .get("/:id", listener, (req, res) => res.send(req.params.id));

mux.handleFunc("/", (w, r) => (r.express.req.socket as TLSSocket).getPeerCertificate());

// Forms that a release has taken.
export interface Named extends HandlerFunc {
  label: string;
}
export function spread(f: HandlerFunc): HandlerFunc {
  return (...args: Parameters<HandlerFunc>) => f(...args);
}
[toExpress(mux)].unshift(express.json(), express.static("public"), express.Router());
export const middleware: express.RequestHandler = listener;
export const nodeListener: RequestListener = listener;
export const declared = async (f: HandlerFunc, w: ResponseWriter): Promise<void> => f(w, request);
