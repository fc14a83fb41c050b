import {
  ContextKey,
  handleFunc,
  HandlerFunc,
  type Request,
  type ResponseWriter,
  ServeMux,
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

// @ts-expect-error a misspelled wildcard
mux.handleFunc("GET /books/{id}", (w, r) => w.write(r.pathValue("di")));
// @ts-expect-error the same on the default mux
handleFunc("GET /books/{id}", (w, r) => w.write(r.pathValue("di")));
// @ts-expect-error the same on a copy
mux.handleFunc("/{id}", (w, r) => w.write(r.withContext(r.context()).pathValue("di")));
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
