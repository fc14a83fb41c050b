// For tests of a handler behind middleware that delays the end.
import * as http from "../../../src";
import { head, parseResponse, send } from "../../support/raw";
import { serve } from "../../support/serve";

/** Middleware that ends the response a little later, in `finish`. */
export const delays =
  (finish: (res, body, end) => unknown, begin = (_res): unknown => undefined) =>
  (req, res, next) => {
    const { end } = res;
    begin(res);
    res.end = (body) => setTimeout(() => finish(res, body, (last?) => end.call(res, last)), 10);
    next();
  };
export const onlyDelays = (res, body, end) => end(body);

/** What the client gets, if the request that is pipelined behind it is answered too. */
export async function answerOf(handler: http.Handler, middleware = (req, res, next) => next()) {
  const mux = new http.ServeMux();
  mux.handle("/", http.fromExpress(middleware)(handler));
  mux.handleFunc("/next", (w) => w.write("next"));
  const { port, logs } = await serve(mux);
  const got = await send(port, head("GET /") + head("GET /next", "Connection: close"));
  const isSound = got.complete && String(parseResponse(got.rest).body) === "next";
  return { seen: isSound ? [got.status, String(got.body)] : "cut", headers: got.headers, logs };
}
