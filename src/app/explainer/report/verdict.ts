// The words of a verdict: each step of a request's way, and what a reader must know beside them.
import { type Explanation, statusText } from "express-servemux";
import { DEFAULT_MUX, type Router } from "../program/findings";
import type { Program } from "../program/program";
import { quoted, type Sentence, sentence } from "../reading";
import { originOf } from "../text/request";
import type { Start } from "../program/serving";
import { chooseStart, type Muxes, reachedFrom, trace, type Visit } from "../trace/trace";
import { onDeadRoutes, onGo, onUnclearServers } from "./doubts";

/** What one mux, or one StripPrefix, does with a request. */
export interface Step {
  /** Who has the request, and the path that it sees. "" if there is only this step. */
  heading: string;
  facts: [label: string, text: string][];
  reason: string;
  others: Explanation["others"];
}

/** One request. The fields of Explanation are those of the innermost mux. */
export interface Hop extends Explanation {
  request: string;
  /** Such as "307 Temporary Redirect". For a handler it is "200 OK", which is only the default. */
  status: string;
  steps: Step[];
  /** Whether it is a 404 or a 405, which a line that was not read may well have caused. */
  isMiss: boolean;
  /** Whether the first mux alone gives this verdict. */
  isFlat: boolean;
  /** What the verdict rests on, and is not sure. */
  doubts: Sentence[];
  remarks: Sentence[];
}

/** The mux does not know what a handler answers. */
export const HANDLER_DECIDES =
  "The mux gives the request to a handler. That handler, or middleware, decides the status.";
const STATUSES = { handler: 200, redirect: 307, "wrong method": 405, "not found": 404 };
const NOT_FOUND: Explanation = {
  outcome: "not found",
  pattern: "",
  values: {},
  location: "",
  allow: [],
  reason: "",
  others: [],
};
/** One mux redirects once at most, but muxes behind prefixes can redirect in a circle. */
const MAX_HOPS = 4;
const MAX_UNSERVED = 3;

/** A name for each router that has a table. Two variables may have had the same one. */
export function namesOf(routers: Iterable<Router>): Map<Router, string> {
  const counts = new Map<string, number>();
  const names = new Map<Router, string>();
  for (const router of routers) {
    const name = router.name === DEFAULT_MUX ? DEFAULT_MUX : quoted(router.name || "(no name)");
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    names.set(router, count > 1 ? `${name} number ${count}` : name);
  }
  return names;
}

export class Verdict {
  readonly #program: Program;
  readonly #muxes: Muxes;
  readonly #names: Map<Router, string>;
  readonly #method: string;

  constructor(program: Program, muxes: Muxes, names: Map<Router, string>, method: string) {
    this.#program = program;
    this.#muxes = muxes;
    this.#names = names;
    this.#method = method;
  }

  /** The request, and then each that a redirect leads to. */
  hopsFor(url: string): Hop[] {
    const start = chooseStart(this.#program.starts, this.#muxes, this.#method, url);
    const first = this.#hop(start, url);
    const hops = [first];
    for (let last = first; last.location && hops.length < MAX_HOPS; hops.push(last)) {
      last = this.#hop(start, originOf(url) + last.location);
    }
    const reached = reachedFrom([start], this.#muxes);
    const unserved = this.#onUnserved(reached, url);
    const unclearStart = this.#onUnclearStart(start);
    const whyThere = unclearStart.length > 0 ? [] : this.#onStart(start, unserved.length > 0);
    first.doubts.push(...unclearStart, ...onUnclearServers(start, this.#program));
    first.remarks.push(...whyThere, ...unserved, ...this.#onTranslation(reached));
    return hops;
  }

  #hop(start: Start, url: string): Hop {
    const visits = [...trace(start, this.#muxes, this.#method, url)];
    const muxVisits = visits.filter((visit) => "mux" in visit);
    const isStopped = visits.some((visit) => "strip" in visit && !visit.isPassed);
    const explanation = (!isStopped && muxVisits.at(-1)?.explanation) || NOT_FOUND;
    const code = STATUSES[explanation.outcome];
    return {
      ...explanation,
      request: `${this.#method} ${url}`,
      status: `${code} ${statusText(code)}`,
      steps: visits.map((visit, i) =>
        this.#step(visit, visits.length > 1 || isStopped, visits.slice(i + 1)),
      ),
      isMiss: code >= 400,
      isFlat: !isStopped && muxVisits.length === 1 && visits[0] === muxVisits[0],
      doubts: [...onDeadRoutes(visits, this.#program), ...onGo(visits)],
      remarks: [],
    };
  }

  #step(visit: Visit, hasHeading: boolean, later: Visit[]): Step {
    const path = visit.path || "an empty path";
    if ("strip" in visit) {
      const prefix = JSON.stringify(visit.strip.prefix);
      const reason = visit.isPassed
        ? `It takes ${prefix} off the path.`
        : `It answers 404, because the path does not begin with the very text ${prefix}.`;
      return { heading: `${visit.strip.name} sees ${path}`, facts: [], reason, others: [] };
    }
    const { mux, explanation } = visit;
    const name = this.#names.get(mux.table.router) ?? "";
    const who = name === DEFAULT_MUX ? "The default mux" : `The router ${name}`;
    // A mux that the request comes back to lists its other patterns once.
    const comesBack = later.some((one) => "mux" in one && one.mux === mux);
    return {
      heading: hasHeading ? `${who} sees ${path}` : "",
      facts: factsOf(explanation),
      reason: explanation.reason,
      others: comesBack ? [] : explanation.others,
    };
  }

  /** For a paste that has a serving call, although none is known to serve the start. */
  #onUnclearStart(start: Start): Sentence[] {
    const { servings } = this.#program;
    const [serving] = servings.toSorted((a, b) => Number(!!a.router) - Number(!!b.router));
    if (start.line !== undefined || !serving) return [];
    const name = this.#names.get(start.router) ?? "";
    const doubt = serving.router
      ? `Line ${serving.line} serves ${this.#names.get(serving.router)}, but code that was not read may serve ${name} too.`
      : `The explainer cannot tell what line ${serving.line} serves.`;
    return [sentence(`${doubt} So the request starts at ${name}.`, serving.line)];
  }

  /** Why the request starts there, unless that is plain. */
  #onStart(start: Start, matchesElsewhere: boolean): Sentence[] {
    const name = this.#names.get(start.router) ?? "";
    const where = start.line === undefined ? "" : ` (line ${start.line})`;
    if (this.#program.starts.some(({ router }) => router !== start.router)) {
      const took = `A request may start at more than one router. The explainer took ${name}${where}.`;
      return [sentence(took, start.line)];
    }
    const { isEmpty } = start.router;
    if (!where || !(matchesElsewhere || isEmpty)) return [];
    const has = `The server has ${name}${where}${isEmpty ? ", which has no route here" : ""}.`;
    return [sentence(has, start.line)];
  }

  /** What the request would have met on the routers that it does not reach. */
  #onUnserved(reached: Set<Router>, url: string): Sentence[] {
    const { starts, servings, isAllSeen } = this.#program;
    const mayBeServed = reachedFrom(starts, this.#muxes);
    const remarks: Sentence[] = [];
    for (const [router, { serveMux, accepted }] of this.#muxes) {
      if (reached.has(router) || accepted.size === 0 || remarks.length === MAX_UNSERVED) continue;
      const row = accepted.get(serveMux.explain(this.#method, url).pattern);
      if (!row) continue;
      const isCertain = isAllSeen && servings.length > 0 && router.origin === "made";
      const why = mayBeServed.has(router)
        ? ""
        : isCertain
          ? ", which is not served"
          : ", but the explainer found no way there";
      const text = `Line ${row.line} would have matched on ${this.#names.get(router)}${why}.`;
      remarks.push(sentence(text, row.line));
    }
    return remarks;
  }

  #onTranslation(reached: Set<Router>): Sentence[] {
    const kinds = [...reached].flatMap((one) => [
      ...(this.#muxes.get(one)?.table.translated ?? []),
    ]);
    return [...new Set(kinds)].map(
      ({ name, differs = "That router itself may choose another route." }) => {
        return sentence(
          `This is the verdict of a ServeMux, on routes that were translated from ${name}. ${differs}`,
        );
      },
    );
  }
}

function factsOf({ outcome, location, allow, pattern, values }: Explanation): Step["facts"] {
  if (outcome === "redirect") return [["Location", location]];
  if (outcome === "wrong method") return [["Allow", allow.join(", ")]];
  if (outcome === "not found") return [];
  const wildcards = Object.entries(values).map(([name, value]): [string, string] => {
    return [`{${name}}`, JSON.stringify(value)];
  });
  return [["Winner", pattern], ...wildcards];
}
