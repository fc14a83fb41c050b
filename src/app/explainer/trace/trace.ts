// Sends a request through real ServeMux objects and the real stripPrefix, from the served one inward.
import { type Explanation, type Request, ServeMux, Status, stripPrefix } from "express-servemux";
import { newRequest, ResponseRecorder } from "express-servemux/httptest";
import { MOUNT, type Router, type Strip, type Target } from "../program/findings";
import { type Mux, tryToHandle } from "./muxes";
import { checkLimit } from "../reading";
import { originOf } from "../text/request";
import type { Start } from "../program/serving";

export type Muxes = Map<Router, Mux>;

export interface MuxVisit {
  mux: Mux;
  /** The path that it sees. */
  path: string;
  explanation: Explanation;
  /** Behind a prefix, where Go's mux redirects to, or "" if it does not. */
  locationInGo?: string;
}

export interface StripVisit {
  strip: Strip;
  path: string;
  isPassed: boolean;
}

export type Visit = MuxVisit | StripVisit;

const MAX_VISITS = 24;
const NO_FIRST_SLASH = "The path that is left does not begin with a slash, so the mux adds one.";
const BARE_MOUNT = "It is a mount, which takes its prefix with or without a final slash.";

/** It is lazy, so a caller that needs only the first mux pays only for that. */
export function* trace(start: Target, muxes: Muxes, method: string, url: string): Generator<Visit> {
  const origin = originOf(url);
  // Without an origin, httptest would choose a host that a pattern may name.
  const requestFor = (target: string): Request =>
    newRequest(method, (origin || "http://none.invalid") + target);
  let r = requestFor(url.slice(origin.length));
  const visits: Visit[] = [];
  const noted = (visit: Visit): Visit => {
    checkLimit(visits.push(visit), MAX_VISITS, "steps for one request");
    return visit;
  };

  for (let target: Target | undefined = start; target;) {
    for (const strip of target.strips) {
      const inner = stripped(strip.prefix, r);
      yield noted({ strip, path: r.url.escapedPath(), isPassed: inner !== undefined });
      if (!inner) return;
      // If a mount of Express leaves nothing of the path, its handler sees "/".
      r = strip.name === MOUNT && inner.url.escapedPath() === "" ? requestFor("/") : inner;
    }
    const mux: Mux | undefined = target.router && muxes.get(target.router);
    const path = r.url.escapedPath();
    // A handler that was given its own mux, as one that lists the routes is, passes nothing on.
    if (!mux || visits.some((one) => "mux" in one && one.mux === mux && one.path === path)) return;
    const plain: MuxVisit = visits.some((one) => "strip" in one)
      ? visitBehindPrefix(mux, r, origin)
      : { mux, path, explanation: mux.serveMux.explain(method, url) };
    const visit = atBareMount(plain, method, origin) ?? plain;
    yield noted(visit);
    const { outcome, pattern } = visit.explanation;
    target = outcome === "handler" ? mux.accepted.get(pattern)?.target : undefined;
  }
}

/** A mount at "/api" has the pattern "/api/". It takes "/api" too, where a mux would redirect. */
function atBareMount(visit: MuxVisit, method: string, origin: string): MuxVisit | undefined {
  const { mux, path, explanation } = visit;
  const [location = ""] = explanation.location.split("?");
  if (!path.startsWith("/") || !location.endsWith(`${path}/`)) return undefined;
  const withSlash = mux.serveMux.explain(method, `${origin}${path}/`);
  if (withSlash.outcome !== "handler" || !mux.accepted.get(withSlash.pattern)?.isMount) {
    return undefined;
  }
  return { mux, path, explanation: { ...withSlash, reason: BARE_MOUNT } };
}

function stripped(prefix: string, r: Request): Request | undefined {
  let passed: Request | undefined;
  const handler = stripPrefix(prefix, { serveHTTP: (_w, inner) => void (passed = inner) });
  void handler.serveHTTP(new ResponseRecorder(), r);
  return passed;
}

/** `explain` knows of no prefix, so the mux itself says whether it redirects, and where to. */
function visitBehindPrefix(mux: Mux, r: Request, origin: string): MuxVisit {
  const path = r.url.escapedPath();
  const hasSlash = path.startsWith("/");
  const rooted = (hasSlash ? path : `/${path}`) + (r.url.rawQuery && `?${r.url.rawQuery}`);
  const plain = mux.serveMux.explain(r.method, origin + rooted);
  const w = new ResponseRecorder();
  void mux.serveMux.handler(r).handler.serveHTTP(w, r);

  const visit = {
    mux,
    path,
    explanation: plain,
    locationInGo: plain.location || (hasSlash ? "" : rooted),
  };
  if (w.code !== Number(Status.TemporaryRedirect)) return visit;
  const location = w.header().get("Location");
  const explanation: Explanation = plain.location
    ? { ...plain, location }
    : { ...plain, outcome: "redirect", location, reason: NO_FIRST_SLASH, allow: [], others: [] };
  return { ...visit, explanation };
}

/** Of several starts, the one on the request's port, or else the one whose first mux fits best. */
export function chooseStart(starts: Start[], muxes: Muxes, method: string, url: string): Start {
  const port = /:(\d+)$/.exec(originOf(url))?.[1];
  const onPort = starts.filter((start) => port && start.port === port);
  const [only, ...others] =
    onPort.length > 0 ? starts.filter((s) => onPort.includes(s) || !s.line) : starts;
  if (others.length === 0) return only as Start;

  const contest = new ServeMux();
  const tried = [only as Start, ...others].map((start) => {
    for (const visit of trace(start, muxes, method, url)) {
      if (!("mux" in visit)) continue;
      if (visit.explanation.pattern) tryToHandle(contest, visit.explanation.pattern);
      return { start, ...visit.explanation };
    }
    return { start, pattern: "", outcome: "not found" };
  });
  const { pattern } = contest.explain(method, url);
  const best =
    tried.find((one) => pattern && one.pattern === pattern) ??
    tried.find((one) => one.pattern) ??
    tried.find(({ outcome }) => outcome === "wrong method") ??
    tried.find(({ start }) => !start.router.isEmpty);
  return best?.start ?? (only as Start);
}

/** The routers that some request can reach from `starts`. */
export function reachedFrom(starts: Start[], muxes: Muxes): Set<Router> {
  const reached = new Set(starts.map(({ router }) => router));
  // A Set goes on with what is added while it is read.
  for (const router of reached) {
    for (const { target } of muxes.get(router)?.table.rows ?? []) {
      if (target?.router) reached.add(target.router);
    }
  }
  return reached;
}
