// A timeout that fires. Plain Express has no twin for it, so it is judged by the rule: one whole
// answer or a visible cut, a sound next request, and a true status in the log.
import * as http from "../../../../src";
import type { Visit } from "./client";
import { digest, type Run } from "./run";

const pageOf = ({ chain }: Run) => "late".repeat(chain.pageSize / 4);

export function firingTimeout(next: http.Handler, run: Run): http.Handler {
  const limited = http.timeoutHandler(next, 60_000, pageOf(run));
  return http.HandlerFunc(async (w, r) => {
    const recorder = new http.ForwardingWriter(w);
    await limited.serveHTTP(recorder, r.withContext(r.context().withSignal(run.timeout.signal)));
    run.logged.wrapper = recorder.status;
    if (run.chain.lingerMs > 0) await run.wait(run.chain.lingerMs);
  });
}

/** What only the late answers set. */
const THEIR_HEADERS = ["etag", "location", "last-modified", "content-disposition", "x-a", "x-why"];

/** How `got` breaks the rule. `own` is what the chain answers on plain Express, with no timeout. */
export function breaches(run: Run, got: Visit | string, own: Visit | string) {
  const { timesOut, method, links, timeoutAt } = run.chain;
  if (typeof got !== "object") {
    const mayBeCut = timesOut !== "waiting" || own === "broken off";
    return got === "broken off" && mayBeCut ? {} : { got };
  }
  const found: Record<string, unknown> = {};
  const pages = method === "HEAD" ? [""] : [pageOf(run), `${pageOf(run)}footer`].map(digest);
  const hasTheirs = THEIR_HEADERS.some((name) => name in got.headers);
  const isPage = got.status === 503 && pages.includes(got.body) && !hasTheirs;
  // An error's page is not Express's, so only its status can be compared.
  const isError = typeof own === "object" && "content-security-policy" in own.headers;
  const isOwn =
    typeof own === "object" && own.status === got.status && (isError || own.body === got.body);
  // Middleware outside the timeout may refuse the request before that is reached.
  const mustBePage = timesOut === "waiting" && run.logged.wrapper !== undefined;
  const isFailure = own === "broken off" && got.status === 500;
  if (!isPage && (mustBePage || !(isOwn || isFailure))) found["one whole answer"] = got;

  const mayClose = got.headers.connection?.[0] === "close" || run.chain.bodySize > 256 * 1024;
  if (got.next !== "200 next" && !(mayClose && got.next === ""))
    found["the next request"] = got.next;

  const isOutside = links.slice(0, timeoutAt).includes("ForwardingWriter");
  const logged = [...Object.values(run.logged), ...(isOutside ? run.statuses : [])];
  if (logged.some((status) => status && status !== got.status))
    found["the log"] = [got.status, logged];
  return found;
}
