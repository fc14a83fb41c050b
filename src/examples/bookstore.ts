import { type Handler, HandlerFunc, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = ":8080";

export function banner(port: number): string {
  return `Starting server on port ${port}....`;
}

// A Handler can carry data: this book answers for itself.
class Book implements Handler {
  constructor(
    readonly title: string,
    readonly author: string,
    readonly price: number,
  ) {}

  serveHTTP(w: ResponseWriter, r: Request): void {
    w.write(`${this.title} by ${this.author}. Price: $${this.price.toFixed(2)}\n`);
  }
}

function health(w: ResponseWriter, r: Request): void {
  w.write("OK");
}

export function withMux(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("/health", health);
  mux.handle("/health2", HandlerFunc(health)); // the same thing, spelled out
  mux.handle("/book", new Book("For the Love of Go", "John Arundel", 39.95));
  return mux;
}
