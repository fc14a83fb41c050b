// A Handler can carry its own data. This book writes its own answer, and that
// is when a class is useful. The health check has no data, so it is a function.
import * as http from "express-servemux";

export const addr = ":8080";

class Book implements http.Handler {
  readonly title: string;
  readonly author: string;
  readonly price: number;

  constructor(title: string, author: string, price: number) {
    this.title = title;
    this.author = author;
    this.price = price;
  }

  serveHTTP(w: http.ResponseWriter, r: http.Request): void {
    const price = this.price.toFixed(2);
    w.write(`${this.title} by ${this.author}. Price: $${price}\n`);
  }
}

function health(w: http.ResponseWriter, r: http.Request): void {
  w.write("OK");
}

export function banner(port: number): string {
  return `Starting server on port ${port}....`;
}

const mux = new http.ServeMux();
mux.handleFunc("/health", health);
mux.handle("/health2", http.HandlerFunc(health)); // the same, spelled out
mux.handle("/book", new Book("For the Love of Go", "John Arundel", 39.95));

export default mux;
if (require.main === module) {
  console.log(banner(8080));
  http.listenAndServe(addr, mux);
}

// Try it:
//   curl localhost:8080/book
//   curl localhost:8080/health
//   curl localhost:8080/health2
//   curl localhost:8080/mine

// Now try: add the route `mux.handle("/mine", new Book("Notes", "Me", 5));`.
// The same class then answers /mine with other data.
