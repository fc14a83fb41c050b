// Follows a handler to the router behind it: through variables, functions, middleware and
// StripPrefix. Middleware is any call with one such router in it, and is taken to change no path.
import type { Chain, Link } from "../calls/calls";
import type { Findings, Strip, Target } from "./findings";
import { type RouterFinder, MAX_DEPTH } from "./router-finder";
import type { Names, Variable } from "../calls/names";
import { checkLength } from "../reading";
import type { Survey } from "./survey";

/** A target, with the first places of the chains on the way to it. */
interface Way extends Target {
  chains: number[];
}

const NOWHERE: Way = { strips: [], router: undefined, chains: [] };

export function isStripPrefix({ name }: Link): boolean {
  return /^stripPrefix$/i.test(name);
}

export class Handlers {
  readonly #found: Findings;
  readonly #names: Names;
  readonly #survey: Survey;
  readonly #routers: RouterFinder;
  readonly #ways = new Map<number | Variable, Way>();
  #depth = 0;

  constructor(found: Findings, names: Names, survey: Survey, routers: RouterFinder) {
    this.#found = found;
    this.#names = names;
    this.#survey = survey;
    this.#routers = routers;
  }

  /** Where the handler at `place` leads. */
  look(place: number | undefined): Target {
    return this.#wayFrom(place);
  }

  /** The same, and the names on the way then count as read. */
  follow(place: number | undefined): Target {
    const { strips, router, chains } = this.#wayFrom(place);
    for (const first of chains) this.#found.followed.add(first);
    return { strips, router };
  }

  #wayFrom(place: number | undefined): Way {
    const chain = place === undefined ? undefined : this.#found.code.valueAt(place);
    if (!chain) return NOWHERE;
    const isCalled = chain.firstCall < chain.links.length;
    const way = isCalled ? this.#once(chain.first, () => this.#ofCall(chain)) : this.#ofName(chain);
    if (leadsNowhere(way) || way.chains.length > MAX_DEPTH) return NOWHERE;
    return { ...way, chains: [chain.first, ...way.chains] };
  }

  #once(key: number | Variable, find: () => Way): Way {
    const known = this.#ways.get(key);
    if (known || this.#depth > MAX_DEPTH) return known ?? NOWHERE;
    this.#ways.set(key, NOWHERE); // in case it leads back to itself
    this.#depth++;
    const way = find();
    this.#depth--;
    this.#ways.set(key, way);
    return way;
  }

  #ofName(chain: Chain): Way {
    const { links } = chain;
    const isMethod = links.length > 1 && /^serveHTTP$/i.test(links.at(-1)?.name ?? "");
    const variable = this.#names.variableOf(chain, links.length - (isMethod ? 1 : 0));
    const way = variable ? this.#ofVariable(variable) : NOWHERE;
    return leadsNowhere(way) && !variable?.parameterOf ? this.#ofRouter(chain) : way;
  }

  #ofVariable(variable: Variable): Way {
    return this.#once(variable, () => {
      const { parameterOf, value, earlier } = variable;
      const router = this.#routers.ofVariable(variable);
      const sites = parameterOf ? this.#survey.sitesOf(parameterOf) : [];
      if (parameterOf && sites.length > 0) {
        const isClear = sites.length === 1 && this.#survey.isUnambiguous(parameterOf);
        const index = parameterOf.parameters.indexOf(variable);
        if (index >= 0) return isClear ? this.#wayFrom(sites[0]?.args[index]) : NOWHERE;
      }
      const way = this.#wayFrom(value);
      if (router?.isKnown) {
        return { strips: [], router, chains: way.router === router ? way.chains : [] };
      }
      if (!earlier) return way;
      const other = this.#ofVariable(earlier);
      return isSame(way, other) ? { ...way, chains: [...way.chains, ...other.chains] } : NOWHERE;
    });
  }

  #ofRouter(chain: Chain): Way {
    const { router, isSure } = this.#routers.ofChain(chain) ?? {};
    // `Router().get("/a", h)` is that router, but `app.callback()` is anyone's guess.
    const isItself = isSure || !this.#found.unread.has(chain.links.at(-1)?.line ?? 0);
    return router?.isKnown && isItself ? { ...NOWHERE, router } : NOWHERE;
  }

  #ofCall(chain: Chain): Way {
    if (this.#routers.ofChain(chain)) return this.#ofRouter(chain);
    const { code } = this.#found;
    const call = chain.links.findLast(({ bracket }) => bracket !== undefined) as Link;
    if (call !== chain.links.at(-1) && !/^serveHTTP$/i.test(chain.links.at(-1)?.name ?? "")) {
      return NOWHERE;
    }
    if (isStripPrefix(call)) {
      const args = code.argumentsOf(call);
      const prefix = args[0]?.literal;
      if (prefix === undefined) return NOWHERE;
      checkLength(prefix.length);
      const strips = [{ prefix, line: call.line, name: call.name }];
      return joined({ ...NOWHERE, strips }, this.#wayFrom(args[1]?.first));
    }

    const func = call === chain.links[chain.firstCall] && this.#survey.functionCalledBy(chain);
    const returned = func && func.results.length === 1 ? this.#wayFrom(func.results[0]) : NOWHERE;
    if (returned.router) return returned;
    const given = chain.links.flatMap((link) => code.argumentsOf(link));
    const inner = given.map(({ first }) => this.#wayFrom(first)).filter(({ router }) => router);
    const [wrapped = NOWHERE] = inner.length === 1 ? inner : [];
    // A struct may add routes to it through methods, which show no sign of this router.
    if (wrapped.router && code.textAt(call.bracket ?? 0) === "{") wrapped.router.isHandedOn = true;
    return joined(returned, wrapped);
  }
}

function leadsNowhere({ strips, router }: Way): boolean {
  return strips.length === 0 && !router;
}

function joined(outer: Way, inner: Way): Way {
  return {
    strips: [...outer.strips, ...inner.strips],
    router: inner.router,
    chains: [...outer.chains, ...inner.chains],
  };
}

function isSame(one: Way, other: Way): boolean {
  const isSameStrip = ({ prefix }: Strip, i: number): boolean => prefix === other.strips[i]?.prefix;
  const hasSameStrips = one.strips.length === other.strips.length && one.strips.every(isSameStrip);
  return one.router === other.router && hasSameStrips;
}
