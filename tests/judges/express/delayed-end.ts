// For tests of a handler behind middleware that delays the end.
import * as http from "../../../src";
import { head, parseResponse, send } from "../../support/raw";
import { serve } from "../../support/serve";
import { slowSession } from "./fixtures";

/** Middleware that delays the end, in each of the ways that packages do. */
export const DELAYS: Record<string, () => any> = {
  "a session": () => {
    const session = slowSession();
    return (req, res, next) => session(req, res, () => next(void (req.session.visits = 1)));
  },
  "middleware that holds back the head": () => (req, res, next) => {
    const { end } = res;
    res.end = (body) => setTimeout(() => end.call(res.set("X-Outer", "1"), body), 150);
    next();
  },
  "middleware that puts res.end back": () => (req, res, next) => {
    const { end } = res;
    res.end = (body) => setTimeout(() => Object.assign(res, { end }).end(body), 150);
    next();
  },
};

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
