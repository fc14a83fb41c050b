// The last pass. It looks at every call, whatever that is called on, so a route or a server that
// the other passes have missed is listed. It goes by a call's name and its arguments.
import type { Argument, Chain, Code, Link } from "../calls/calls";
import type { Names } from "../calls/names";
import { canBeHandler, canBeRoute, canServe, isVerb, KEEPS_PATH } from "../routers/kinds";
import type { Findings } from "./findings";
import type { Survey } from "./survey";

/** A call on something. One that stands alone, as `get("/a", h)` does, has been seen before. */
interface Call extends Link {
  bracket: number;
  chain: Chain;
}

export class LastCheck {
  readonly #found: Findings;
  readonly #code: Code;
  readonly #names: Names;
  readonly #survey: Survey;
  /** The brackets of the calls that have added a route. */
  readonly #routeCalls: Set<number>;

  constructor(found: Findings, names: Names, survey: Survey) {
    this.#found = found;
    this.#code = found.code;
    this.#names = names;
    this.#survey = survey;
    const routes = [found.loose, ...found.routers].flatMap((router) => router.routes);
    this.#routeCalls = new Set(
      routes.flatMap(({ handler }) => (handler ? found.code.around(handler) : [])),
    );
  }

  listWhatIsLeft(): void {
    const found = this.#found;
    const keepsPath = this.#keepsPath();
    const starters: { line: number; receiver: string }[] = [];
    for (const call of this.#calls()) {
      const { name, line, bracket, chain } = call;
      if (found.readCalls.has(bracket)) continue;
      const args = this.#code.argumentsOf(call);
      if (canServe(name, args, this.#names.functionsNamed.has(name))) {
        found.servingCalls.add(bracket);
        starters.push({ line, receiver: chain.name.replace(/\.\w+$/, "") });
      } else if (this.#canBeRoute(call, args, keepsPath)) {
        found.markUnread(line, "routes");
        found.mayHideAWay = true;
      }
    }
    // `server.ListenAndServe()` is read where its server is made, so each server explains one.
    if (new Set(starters.map(({ receiver }) => receiver)).size <= found.servers.length) return;
    for (const { line } of starters) found.markUnread(line, "server");
    found.mayHideAWay = true;
  }

  *#calls(): Generator<Call> {
    for (const chain of this.#code.everyChain()) {
      const isMember = this.#code.textAt(chain.first - 1) === ".";
      for (const link of chain.links.slice(isMember ? 0 : 1)) {
        const { bracket } = link;
        if (bracket === undefined || this.#code.textAt(bracket) !== "(") continue;
        yield { ...link, bracket, chain };
      }
    }
  }

  /** As in `one = app.route("/a")`. After that, `one.get(h)` needs no path. */
  #keepsPath(): boolean {
    for (const call of this.#calls()) {
      if (call.name !== KEEPS_PATH || !this.#isValue(call.chain)) continue;
      if (this.#code.argumentsOf(call).length === 1) return true;
    }
    return false;
  }

  #canBeRoute({ name, chain }: Call, args: Argument[], keepsPath: boolean): boolean {
    const hasFunction = this.#names.functionAt.has(args.at(-1)?.first ?? -1);
    const isStatement = !this.#isValue(chain);
    // A paste may have a `handle` of its own, whose inside has been read.
    const hasShape = canBeRoute(name, args, isStatement && !this.#names.functionsNamed.has(name));
    if (!isVerb(name)) return hasShape;

    // A client, a cache and a map have the verbs too.
    const hasOnlyHandlers = args.length > 0 && args.every(canBeHandler);
    const isOnKeptPath = keepsPath && hasOnlyHandlers && isStatement;
    if (!(hasShape || isOnKeptPath) || this.#survey.isClient(chain)) return false;
    return hasFunction || !(this.#code.isAwaited(chain) || this.#isInHandler(chain));
  }

  /** Whether something takes the chain's result. */
  #isValue({ first }: Chain): boolean {
    return /^([=(,:?&|!]|return|await|if)$/.test(this.#code.textAt(first - 1));
  }

  #isInHandler({ first }: Chain): boolean {
    let bracket = this.#code.around(first);
    while (bracket >= 0 && !this.#routeCalls.has(bracket)) bracket = this.#code.around(bracket);
    return bracket >= 0;
  }
}
