// Says which router a variable or a chain stands for. A router is known by how it is made, by its
// type, or by a route on it.
import type { Chain, Link } from "../calls/calls";
import type { Findings, Origin, Router } from "./findings";
import type { Func, Names, Variable } from "../calls/names";
import { type Kind, kindMadeBy, PREFIX_OPTION, showsRouter } from "../routers/kinds";
import { groupOf, readCalls, type Result } from "./apply-calls";
import type { Survey } from "./survey";

/** The router that a chain begins with, and how many of its links that takes. */
interface Lead {
  router: Router;
  length: number;
}

export type ChainResult = Result & { lead: Lead };

/** How many variables and functions a value is followed through. */
export const MAX_DEPTH = 50;
/** As in `app.server.router`. */
const MAX_FIELDS = 4;

export class RouterFinder {
  readonly #found: Findings;
  readonly #names: Names;
  readonly #survey: Survey;
  readonly #ofVariables = new Map<Variable, Router | undefined>();
  /** By a chain's first place, so that its calls are read once. */
  readonly #ofChains = new Map<number, ChainResult>();
  readonly #atPlaces = new Map<number, Router | undefined>();
  #depth = 0;

  constructor(found: Findings, names: Names, survey: Survey) {
    this.#found = found;
    this.#names = names;
    this.#survey = survey;
  }

  ofVariable(variable: Variable | undefined): Router | undefined {
    if (!variable || this.#depth > MAX_DEPTH) return undefined;
    if (this.#ofVariables.has(variable)) return this.#ofVariables.get(variable);
    this.#ofVariables.set(variable, undefined); // in case its value leads back to it
    this.#depth++;
    const router = this.#heldBy(variable);
    this.#depth--;
    if (router) router.name ||= variable.name;
    this.#ofVariables.set(variable, router);
    return router;
  }

  /** Reads the chain's calls, if it begins with a router. */
  ofChain(chain: Chain | undefined): ChainResult | undefined {
    if (!chain || this.#depth > MAX_DEPTH) return undefined;
    if (this.#ofChains.has(chain.first)) return this.#ofChains.get(chain.first);
    const isCalled = chain.firstCall < chain.links.length;
    this.#depth++;
    const lead = this.#leadOf(chain);
    this.#depth--;
    // On the way to its lead, the chain itself may have been read.
    if (!lead || this.#ofChains.has(chain.first)) return this.#ofChains.get(chain.first);
    const links = chain.links.slice(lead.length);
    // `mux.ServeHTTP` is the mux as a function.
    const isItself = !isCalled && links.length === 1 && /^serveHTTP$/i.test(links[0]?.name ?? "");
    const { router, isSure } = readCalls(lead.router, isItself ? [] : links, this.#found);
    const result = { router, isSure, lead };
    if (isCalled) this.#ofChains.set(chain.first, result);
    return result;
  }

  /** The router that the value at `place` surely is. */
  at(place: number | undefined): Router | undefined {
    if (place === undefined) return undefined;
    if (!this.#atPlaces.has(place)) {
      this.#atPlaces.set(place, undefined); // in case a function returns a call of itself
      const result = this.ofChain(this.#found.code.valueAt(place));
      if (result?.isSure) this.#atPlaces.set(place, result.router);
    }
    return this.#atPlaces.get(place);
  }

  #heldBy(variable: Variable): Router | undefined {
    const { code, followed } = this.#found;
    const { value, type = "", earlier, isField } = variable;
    const shown = this.#survey.shown.get(variable);
    const chain = value === undefined ? undefined : code.valueAt(value);
    const given = this.ofChain(chain);
    const isGiven = given && (given.isSure || shown);
    if (chain && isGiven && (!earlier || this.ofVariable(earlier) === given.router)) {
      // Code that is not in the paste may use a field, so only the making is read there.
      if (!isField || chain.firstCall < chain.links.length) followed.add(chain.first);
      return given.router;
    }
    // `require("fastify")()` names its kind as a type does.
    const required = chain?.name === "require" && code.argumentsOf(chain.links[0] as Link)[0];
    const named = (shown && required && required.literal) || type;
    const kind = kindMadeBy(named, code.isGo) ?? (shown && (given?.router.kind ?? shown));
    if (!kind) return undefined;
    const origin = originOf(variable);
    // Whatever has made it may have given it routes, or a prefix.
    if (origin === "unknown value" && !required) {
      this.#found.markUnread(code.lineAt(value ?? 0), "routes");
    }
    return this.#found.newRouter(kind, origin);
  }

  #leadOf(chain: Chain): Lead | undefined {
    const { links, firstCall, name } = chain;
    const { code, defaultMux } = this.#found;
    const call = links[firstCall];
    const func = this.#survey.functionCalledBy(chain);

    const kind = call && !(func && firstCall === 0) && kindMadeBy(name, code.isGo);
    if (kind) return { router: this.#make(kind, call), length: firstCall + 1 };
    const [written] = /^(http\.)?defaultServeMux\b/i.exec(name) ?? [];
    if (written) return { router: defaultMux, length: written.split(".").length };
    if (call && this.#registersOnDefault(chain, call)) {
      return { router: defaultMux, length: firstCall };
    }
    for (let length = 1; length <= Math.min(firstCall, MAX_FIELDS); length++) {
      const router = this.ofVariable(this.#names.variableOf(chain, length));
      if (router) return { router, length };
    }
    const router = func && this.#returnedBy(func);
    return router && { router, length: firstCall + 1 };
  }

  #make(kind: Kind, call: Link): Router {
    const found = this.#found;
    const router = found.newRouter(kind, "made");
    const [options] = found.code.argumentsOf(call);
    const prefix =
      options?.code.startsWith("{") &&
      found.code.itemsIn(options.first).find(({ key }) => key === PREFIX_OPTION);
    return prefix ? groupOf(router, prefix.literal, call, found) : router;
  }

  /** `http.HandleFunc(…)`, or in TypeScript a `handleFunc(…)` that the paste does not define. */
  #registersOnDefault({ name, first }: Chain, call: Link): boolean {
    if (/^http\.handle(func)?$/i.test(name)) return true;
    if (!/^handle(Func)?$/.test(name) || this.#found.code.isGo) return false;
    const { value, parameterOf } = this.#names.uses[first] ?? {};
    const isOwn = value !== undefined || parameterOf || this.#names.functionsNamed.has(name);
    return !isOwn && showsRouter(name, this.#found.code.argumentsOf(call));
  }

  #returnedBy(func: Func): Router | undefined {
    const found = this.#found;
    const [result = -1] = func.results;
    const router = func.results.length === 1 ? this.at(result) : undefined;
    // A parameter that is given back is a different router at each call.
    if (!router || router.origin === "parameter") return undefined;
    const chain = found.code.valueAt(result) as Chain;
    found.followed.add(chain.first);
    const isCall = chain.firstCall < chain.links.length;
    const { value = -1 } = this.#names.variableOf(chain, chain.links.length) ?? {};
    const isMadeInside = isCall || (value >= func.body && value <= func.last);
    if (this.#survey.sitesOf(func).length === 1 || !isMadeInside) return router;
    // Each call makes a new one, which begins with the routes that the function adds.
    const copy = found.newRouter(router.kind, router.origin);
    copy.addGroup("", router);
    return copy;
  }
}

function originOf({ parameterOf, isField, value }: Variable): Origin {
  if (parameterOf) return "parameter";
  if (isField) return "field";
  return value === undefined ? "no value" : "unknown value";
}
