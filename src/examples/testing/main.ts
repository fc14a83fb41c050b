// A handler is easy to test if it is given what it depends on. This one is
// given a function that finds a price. A test can give it another function, and
// so needs no database.
import * as http from "express-servemux";

export const addr = ":8080";

type FindPrice = (item: string) => number | undefined;

export function priceHandler(findPrice: FindPrice): http.Handler {
  return http.HandlerFunc((w, r) => {
    const price = findPrice(r.pathValue("item"));
    if (price === undefined) return http.notFound(w, r);
    w.write(`${price} cents\n`);
  });
}

export function newMux(findPrice: FindPrice): http.ServeMux {
  const mux = new http.ServeMux();
  mux.handle("GET /prices/{item}", priceHandler(findPrice));
  return mux;
}

const prices = new Map([["tea", 250]]);
const mux = newMux((item) => prices.get(item));

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl localhost:8080/prices/tea
//   curl -i localhost:8080/prices/gold

// Now try: change `cents` to `pence` in the handler, and the first answer
// changes. Then run `npx jest src/examples/testing` in a terminal. Both tests
// fail, and show what they got.
