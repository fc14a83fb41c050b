// For tests of a handler behind middleware that delays the end.
import { once } from "node:events";
import * as http from "../../../src";
import { head, parseResponse, send } from "../../support/raw";
import { serve } from "../../support/serve";
import { slowSession, type Wait } from "./fixtures";

/** Middleware that delays the end until `wait` is over, in each of the ways that packages do. */
export const DELAYS: Record<string, (wait: Wait) => any> = {
  "a session": (wait) => {
    const session = slowSession(wait);
    return (req, res, next) => session(req, res, () => next(void (req.session.visits = 1)));
  },
  "middleware that holds back the head": (wait) => (req, res, next) => {
    const { end } = res;
    res.end = (body) => wait().then(() => end.call(res.set("X-Outer", "1"), body));
    next();
  },
  "middleware that puts res.end back": (wait) => (req, res, next) => {
    const { end } = res;
    res.end = (body) => wait().then(() => Object.assign(res, { end }).end(body));
    next();
  },
};

/** Resolves when the next file that is piped to `res` has tried to write to it. */
export async function firstBytesFor(res) {
  const [file] = await once(res, "pipe");
  await once(file, "data");
}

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
