// A first look at every chain. It finds what must be known before any of them is read: which
// variables have a route on them, and where the program's own functions are called.
import type { Chain, Code, Link } from "../calls/calls";
import type { Func, Names, Variable } from "../calls/names";
import {
  CLIENT_PACKAGE,
  isVerb,
  type Kind,
  kindMadeBy,
  kindShownBy,
  showsRouter,
  strongerOf,
} from "../routers/kinds";

/** One call of a function that the paste has. */
export interface Site {
  /** As it is written there, such as `routes` or `s.routes`. */
  callee: string;
  /** The places of its arguments. */
  args: number[];
}

/** A function that is called more often is not about routers. */
const MAX_SITES = 20;

export class Survey {
  /** The variables that have a route on them, with the kind that their calls show. */
  readonly shown = new Map<Variable, Kind>();
  readonly #sites = new Map<string, Site[]>();
  readonly #code: Code;
  readonly #names: Names;

  constructor(code: Code, names: Names) {
    this.#code = code;
    this.#names = names;
    /** A handler may well call a client with a path, so nothing in one shows a router. */
    let endOfHandler = -1;
    for (const chain of this.chains()) {
      const calls = chain.links.slice(chain.firstCall);
      if (!calls[0]) continue;
      this.#noteSite(chain, calls[0]);
      const kind = chain.first > endOfHandler && chain.firstCall > 0 && this.kindOf(chain);
      if (!kind) continue;
      const variable = names.variableOf(chain, chain.firstCall, true) as Variable;
      this.shown.set(variable, strongerOf(kind, this.shown.get(variable)));
      if (calls.some(({ name }) => isVerb(name) || /^handle/i.test(name))) {
        endOfHandler = chain.last;
      }
    }
  }

  /** In the order of the source. */
  *chains(): Generator<Chain> {
    const { uses } = this.#names;
    for (let place = 0; place < uses.length; place++) {
      if (uses[place]) yield this.#code.chainAt(place);
    }
  }

  /** The kind of router that a chain's calls show, if they have the shape of a route. */
  kindOf(chain: Chain): Kind | undefined {
    const code = this.#code;
    const calls = chain.links.slice(chain.firstCall);
    // Nobody waits for a route, or wants its result, as they do with a client's request.
    const isWanted = code.isAwaited(chain) || /^(return|=)$/.test(code.textAt(chain.first - 1));
    const isRoute = calls.some(
      (call) => !(isWanted && isVerb(call.name)) && showsRouter(call.name, code.argumentsOf(call)),
    );
    if (!isRoute || this.isClient(chain)) return undefined;
    return kindShownBy(calls.map((call) => `${call.name}(${code.argumentsOf(call)[0]?.code}`));
  }

  sitesOf({ name, parameters }: Func): Site[] {
    return this.#sites.get(name)?.filter(({ args }) => args.length <= parameters.length) ?? [];
  }

  /** What is returned by functions that the paste never calls. */
  idleResults(): Set<number> {
    const named = [...this.#names.functionsNamed.values()].flat();
    const idle = named.filter((func) => this.sitesOf(func).length === 0);
    return new Set(idle.flatMap(({ results }) => results));
  }

  /** Whether all its sites surely call `func`. Two packages or two types may each have a `Routes`. */
  isUnambiguous(func: Func): boolean {
    const sites = this.sitesOf(func);
    const isOnlyOne = this.#names.functionsNamed.get(func.name)?.length === 1;
    return (
      isOnlyOne && sites.length < MAX_SITES && sites.every((s) => s.callee === sites[0]?.callee)
    );
  }

  /** The function of the paste that a chain's first call is a call of. */
  functionCalledBy({ links, firstCall }: Chain): Func | undefined {
    const call = links[firstCall];
    const [func] = this.#names.functionsNamed.get(call?.name ?? "") ?? [];
    if (!call || !func || !this.isUnambiguous(func)) return undefined;
    return this.#code.argumentsOf(call).length <= func.parameters.length ? func : undefined;
  }

  #noteSite({ name: callee }: Chain, call: Link): void {
    if (!this.#names.functionsNamed.has(call.name)) return;
    const sites = this.#sites.get(call.name) ?? [];
    this.#sites.set(call.name, sites);
    if (sites.length === MAX_SITES) return;
    sites.push({ callee, args: this.#code.argumentsOf(call).map(({ first }) => first) });
  }

  /** Whether it is called on a client's package, or on something other than a router that one has made. */
  isClient(chain: Chain): boolean {
    const { value } = this.#names.variableOf(chain, Math.max(chain.firstCall, 1)) ?? {};
    const made = value === undefined ? undefined : this.#code.leadingChain(value);
    if (made && kindMadeBy(made.name, this.#code.isGo)) return false;
    const maker = value === undefined ? "" : this.#code.textAt(this.#code.afterSign(value));
    const origin = maker === "" || maker === "require" ? chain.links[0]?.name : maker;
    return CLIENT_PACKAGE.test(origin ?? "");
  }
}
