// Finds the two common reasons why a line of a program never runs: nothing calls its function, or
// it stands after a serving call of Go. Any mention of a function counts as a call of it.
import type { Chain, Code, Link } from "../calls/calls";
import type { Func, Names } from "../calls/names";
import { neverReturns } from "../routers/kinds";
import type { Findings } from "./findings";

export type Cause =
  | { uncalled: string }
  /** `after` is the line that is not reached: the one that was asked about, or a call that leads to it. */
  | { serving: number; after: number };

/** A function that runs only if it is called by its name. */
interface Named extends Func {
  begin: number;
}

/** The places after a serving call that never returns, up to the end of its block. */
interface Stretch {
  line: number;
  first: number;
  last: number;
}

export class DeadCode {
  readonly #code: Code;
  readonly #functions: Named[];
  readonly #mentions = new Map<string, number[]>();
  readonly #stretches: Stretch[] = [];
  /** The functions that lead to a serving call. If those do not run, there is no server to ask. */
  readonly #leadToServer = new Set<Named>();

  constructor(found: Findings, names: Names) {
    const code = (this.#code = found.code);
    this.#functions = [...names.functionAt]
      .map(([begin, func]) => ({ ...func, begin }))
      .filter((func) => needsCall(func, code));
    for (const { name } of this.#functions) this.#mentions.set(name, []);
    for (let place = 0; place < code.length; place++) {
      if (!isBeingDefined(place, code)) this.#mentions.get(code.textAt(place))?.push(place);
    }

    for (const chain of code.everyChain()) {
      const call = chain.links.findLast(({ bracket = -1 }) => found.servingCalls.has(bracket));
      if (call && blocks(chain, call, found, names)) {
        this.#stretches.push(stretchAfter(chain, code));
      }
    }
    // A Set goes on with what is added while it is read.
    const places = new Set(found.servingCalls);
    for (const place of places) {
      const func = this.#functionAround(place);
      if (!func || this.#leadToServer.has(func)) continue;
      this.#leadToServer.add(func);
      for (const call of this.#callsOf(func)) places.add(call);
    }
  }

  /** Why the code at `start` does not run. Undefined if some way through its callers may reach it. */
  causeAt(start: number): Cause | undefined {
    const seen = new Set<Named>();
    let cause: Cause | undefined;
    const places = new Set([start]);
    for (const place of places) {
      const func = this.#functionAround(place);
      const stretch = this.#stretches.find(
        ({ first, last }) =>
          first <= place && place <= last && this.#functionAround(first - 1) === func,
      );
      if (stretch) {
        cause ??= { serving: stretch.line, after: this.#code.lineAt(place) };
      } else if (!func || this.#leadToServer.has(func)) {
        return undefined;
      } else if (!seen.has(func)) {
        seen.add(func);
        const calls = this.#callsOf(func);
        if (calls.length === 0) cause ??= { uncalled: func.name };
        for (const call of calls) places.add(call);
      }
    }
    return cause;
  }

  #functionAround(place: number): Named | undefined {
    return this.#functions.findLast(({ body, last }) => body <= place && place <= last);
  }

  #callsOf({ name, begin, last }: Named): number[] {
    return (this.#mentions.get(name) ?? []).filter((place) => place < begin || place > last);
  }
}

/** Go calls `main` and `init` itself. A function that is an argument or a field may be called by anyone. */
function needsCall({ name, begin }: Named, code: Code): boolean {
  if (name === "" || (code.isGo ? /^(main|init)$/ : /^constructor$/).test(name)) return false;
  const isField = code.isAssignment(begin - 1) && code.textAt(begin - 3) === ".";
  return !isField && !/^[(,:]$/.test(code.textAt(begin - 1));
}

function isBeingDefined(place: number, code: Code): boolean {
  const mark = code.textAt(place + 1) === ":" ? place + 2 : place + 1;
  return code.isAssignment(mark) || /^(const|let|var)$/.test(code.textAt(place - 1));
}

/** A function of the paste may have the name of a serving call, and yet return. */
function blocks(
  { first }: Chain,
  { name, bracket = -1 }: Link,
  found: Findings,
  names: Names,
): boolean {
  if (/^(go|defer)$/.test(found.code.textAt(first - 1))) return false;
  const isRead = found.readCalls.has(bracket);
  if (!isRead && names.functionsNamed.has(name)) return false;
  return neverReturns(name, isRead, found.servers.length > 0);
}

function stretchAfter(chain: Chain, code: Code): Stretch {
  // Out of the parentheses of `log.Fatal(…)`.
  let outermost = chain.first;
  while (code.textAt(code.around(outermost)) === "(") outermost = code.around(outermost);
  const first = outermost === chain.first ? chain.last + 1 : code.after(outermost);
  let end = first;
  while (!/^(\}|case|default|)$/.test(code.textAt(end))) end = code.after(end);
  return { line: code.lineAt(chain.first), first, last: end - 1 };
}
