import {
  defaultServeMux,
  handle,
  type Handler,
  HandlerFunc,
  type Request,
  type ResponseWriter,
  ServeMux,
} from "..";

export const addr = ":8080";

class TodoHandler implements Handler {
  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write("hey\n");
  }
}

function todo(w: ResponseWriter, r: Request): void {
  w.write("hey\n");
}

// The default mux is shared by the whole process.
export function withDefaultMux(): Handler {
  handle("/todo", new TodoHandler());
  return defaultServeMux;
}

// A mux of your own holds only what you give it.
export function withOwnMux(): Handler {
  const mux = new ServeMux();
  mux.handle("/todo", new TodoHandler());
  return mux;
}

// The class holds no data, so a function will do.
export function withHandlerFunc(): Handler {
  const mux = new ServeMux();
  mux.handle("/todo", HandlerFunc(todo));
  return mux;
}

export function withHandleFunc(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/todo", todo);
  return mux;
}
