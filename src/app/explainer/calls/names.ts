// Says what each name in a program stands for. It knows no router.
// A variable that gets a second value becomes a second Variable, so each has at most one.
import type { Argument, Chain, Code } from "./calls";
import { type Head, headAt, type Parameter, typeAt } from "./functions";
import { checkLimit } from "../reading";

export interface Variable {
  name: string;
  /** The place of its value. */
  value?: number;
  type?: string;
  /** What it may still be, since its value is given in a branch or in another function. */
  earlier?: Variable;
  parameterOf?: Func;
  /** A field goes by its name alone, whatever it is a field of. */
  isField?: boolean;
}

export interface Func {
  name: string;
  parameters: Variable[];
  /** The places of the values that it returns, but for nil and its like. */
  results: number[];
  body: number;
  last: number;
}

/** A name, for as long as it is in scope. */
interface Slot {
  variable: Variable;
  /** The place of the bracket that it is declared in. */
  block: number;
  last: number;
}

const MAX_NAMES = 50_000;
const MAX_STEPS = 50;
const NOTHING = /^(nil|null|undefined|true|false|[;}]|)$/;

export class Names {
  /** At each place where a chain begins, what its first word stands for. */
  readonly uses: (Variable | undefined)[];
  readonly variables: Variable[] = [];
  readonly fields = new Map<string, Variable>();
  readonly functionsNamed = new Map<string, Func[]>();
  readonly functionAt = new Map<number, Func>();
  /** The package or the file of each name that is imported. */
  readonly importedFrom = new Map<string, string>();
  readonly #code: Code;
  readonly #slots = new Map<string, Slot[]>();
  readonly #members = new Map<string, Variable>();
  readonly #openFunctions: Func[] = [];
  /** In `h = wrap(h)`, the new `h` counts only from the end of its value. */
  readonly #pending: { from: number; apply: () => void }[] = [];
  /** The latest name that was given a value, which may be a function. */
  #assigned = { name: "", value: -1 };

  constructor(code: Code) {
    this.#code = code;
    const { length } = code;
    this.uses = new Array<Variable | undefined>(length);
    for (let place = 0; place < length; place = this.#read(place)) this.#applyPending(place);
    this.#applyPending(Infinity);
  }

  /** What the first `count` links stand for. `isNeeded` makes a field that the paste never sets. */
  variableOf({ first, links }: Chain, count: number, isNeeded = false): Variable | undefined {
    if (count === 1) return this.uses[first];
    const names = links.slice(0, count).map(({ name }) => name);
    const [name, last = ""] = [names.join("."), names.at(-1)];
    // A class sets its fields as if they were variables.
    const ofClass = names[0] === "this" ? this.#slots.get(last)?.[0]?.variable : undefined;
    const field = this.fields.get(last) ?? ofClass;
    if (!this.#members.has(name) && (field || isNeeded)) {
      this.#members.set(name, { ...field, name, isField: true });
    }
    return this.#members.get(name);
  }

  /** Whether it is a function that is written there, or the name of one that the paste has. */
  isFunction({ first, code }: Argument): boolean {
    return this.functionAt.has(first) || this.functionsNamed.has(code);
  }

  /** Returns the next place to read. */
  #read(place: number): number {
    const code = this.#code;
    const head = headAt(code, place);
    if (head) return this.#readFunction(head, place);
    if (!code.isWord(place)) return place + 1;
    const [name, before] = [code.textAt(place), code.textAt(place - 1)];

    if (before === "." && code.textAt(place - 2) !== ".") {
      if (code.isAssignment(place + 1)) this.#setField(name, { value: place + 2 });
      return place + 1;
    }
    if (name === "import" && code.textAt(place + 1) !== "(") return this.#readImport(place);
    if (/^(const|let|var)$/.test(name)) {
      return code.textAt(place + 1) === "{" ? code.after(place + 1) : place + 1;
    }
    if (name === "return") this.#noteResult(place + 1, !code.beginsLine(place + 1));
    const next = this.#readField(place) ?? this.#readAssignment(place);
    if (next === undefined) this.uses[place] = this.#slotOf(name, place).variable;
    return next ?? place + 1;
  }

  #readFunction({ name: own, parameters, receiver, body, last }: Head, place: number): number {
    const code = this.#code;
    const begin = code.textAt(place - 1) === "async" ? place - 1 : place;
    const name = own || (this.#assigned.value === begin ? this.#assigned.name : "");
    const func: Func = { name, parameters: [], results: [], body, last };
    const declare = ({ name, type }: Parameter): Variable => {
      const variable = this.#create({ name, type, parameterOf: func });
      this.#slotsOf(name, place).push({ variable, block: body, last });
      return variable;
    };
    if (receiver) declare(receiver);
    func.parameters = parameters.map(declare);
    checkLimit(this.functionAt.set(begin, func).size, MAX_NAMES, "functions");
    if (name !== "" && !this.functionsNamed.get(name)?.push(func)) {
      this.functionsNamed.set(name, [func]);
    }
    this.#openFunctions.push(func);
    this.#noteResult(body, code.textAt(body) !== "{");
    return body;
  }

  #noteResult(place: number, isResult: boolean): void {
    const open = this.#openFunctions;
    while ((open.at(-1)?.last ?? Infinity) < place) open.pop();
    if (isResult && !NOTHING.test(this.#code.textAt(place))) open.at(-1)?.results.push(place);
  }

  /** `a: b` between braces, or the `a *B` of a struct. */
  #readField(place: number): number | undefined {
    const code = this.#code;
    const name = code.textAt(place);
    if (code.textAt(code.around(place)) !== "{") return undefined;
    if (/^(\?|case|const|let|var)$/.test(code.textAt(place - 1))) return undefined;
    const typed = typeAt(code, place + 1);
    if (code.textAt(place + 1) !== ":") {
      const isInStruct = code.isGo && /^\w+\.[A-Z]/.test(typed?.type ?? "") && name !== "return";
      if (!typed || !isInStruct || !/^([;}]|`.*)?$/s.test(this.#restOfLine(typed.after))) return;
      this.#setField(name, { type: typed.type });
      return typed.after;
    }
    if (code.textAt(place + 2) === "=") return undefined;
    if (typed && code.isAssignment(typed.after)) {
      this.#setField(name, { type: typed.type, value: typed.after + 1 });
      return typed.after + 1;
    }
    if (typed && code.textAt(typed.after) === ";") this.#setField(name, { type: typed.type });
    else if (code.leadingChain(place + 2) && !NOTHING.test(code.textAt(place + 2))) {
      this.#setField(name, { value: place + 2 });
    }
    this.#assigned = { name, value: place + 2 };
    return place + 2;
  }

  /** `a = x`, `a, b := x, y`, `const a: A = x` or `var a *A`. */
  #readAssignment(place: number): number | undefined {
    const code = this.#code;
    const names = [code.textAt(place)];
    let next = place + 1;
    for (; code.isGo && code.textAt(next) === "," && names.length < 10; next += 2) {
      names.push(code.textAt(next + 1));
    }
    const hasKeyword = /^(const|let|var)$/.test(code.textAt(place - 1));
    const typed = hasKeyword && !/^(of|in)$/.test(code.textAt(next)) && typeAt(code, next);
    if (typed) next = typed.after;
    const isShort = code.textAt(next) === ":" && code.isAssignment(next + 1);
    const mark = isShort ? next + 1 : next;
    const hasValue = code.isAssignment(mark);
    if (!hasValue && !hasKeyword) return undefined;

    const scope = hasKeyword || isShort ? this.#scopeAt(place) : undefined;
    const block = code.around(place);
    let [value, from] = [mark + 1, mark];
    this.#assigned = { name: code.textAt(place), value };
    const variables = names.map((name): Variable => {
      const variable = { name, type: typed ? typed.type : undefined };
      if (!hasValue) return variable;
      const own = value;
      from = (code.leadingChain(own)?.last ?? code.after(own) - 1) + 1;
      // If no further value follows, the rest get one that cannot be read.
      value = code.textAt(from) === "," ? from + 1 : mark;
      return { ...variable, value: own };
    });
    const apply = (): void => variables.forEach((one) => this.#assign(one, place, block, scope));
    checkLimit(this.#pending.push({ from, apply }), MAX_NAMES, "names");
    return hasValue ? mark + 1 : next;
  }

  /** The last place that sees a name which is declared at `place`. Undefined at the top level. */
  #scopeAt(place: number): number | undefined {
    const code = this.#code;
    const around = code.around(place);
    const isInParentheses = code.textAt(around) === "(";
    const isInHead = isInParentheses || /^(for|if|switch)$/.test(code.textAt(place - 1));
    let next = isInParentheses ? code.after(around) : place;
    for (let steps = 0; isInHead && steps < MAX_STEPS; steps++, next = code.after(next)) {
      const isLiteral = code.isGo && code.touchesPrevious(next);
      if (code.textAt(next) === "{" && !isLiteral) return code.after(next) - 1;
    }
    return around < 0 ? undefined : code.after(around) - 1;
  }

  /** With a `scope` it is a declaration, which hides a variable of the same name further out. */
  #assign(given: Variable, place: number, block: number, scope?: number): void {
    if (scope !== undefined) {
      this.#slotsOf(given.name, place).push({ variable: this.#create(given), block, last: scope });
    } else {
      const slot = this.#slotOf(given.name, place);
      slot.variable = this.#updated(slot.variable, given, block !== slot.block);
    }
  }

  #setField(name: string, facts: Pick<Variable, "type" | "value">): void {
    const old = this.fields.get(name) ?? this.#create({ name, isField: true });
    this.fields.set(name, this.#updated(old, { name, isField: true, ...facts }, true));
    if (facts.value !== undefined) this.#assigned = { name, value: facts.value };
  }

  /** A first value also counts for the uses above it, which may be in a function that runs later. */
  #updated(old: Variable, given: Variable, mayBeSkipped: boolean): Variable {
    old.type ??= given.type;
    if (given.value === undefined) return old;
    if (old.value === undefined && !old.parameterOf) {
      return Object.assign(old, { value: given.value });
    }
    return this.#create({ ...given, type: old.type, earlier: mayBeSkipped ? old : undefined });
  }

  #slotOf(name: string, place: number): Slot {
    const slots = this.#slotsOf(name, place);
    if (slots.length === 0) {
      slots.push({ variable: this.#create({ name }), block: -1, last: Infinity });
    }
    return slots.at(-1) as Slot;
  }

  /** Those that are in scope at `place`, the innermost last. */
  #slotsOf(name: string, place: number): Slot[] {
    const slots = this.#slots.get(name) ?? [];
    this.#slots.set(name, slots);
    while ((slots.at(-1)?.last ?? Infinity) < place) slots.pop();
    return slots;
  }

  #create(variable: Variable): Variable {
    checkLimit(this.variables.push(variable), MAX_NAMES, "names");
    return variable;
  }

  #applyPending(place: number): void {
    while (this.#pending.length > 0 && (this.#pending.at(-1)?.from ?? 0) <= place) {
      this.#pending.pop()?.apply();
    }
  }

  /** The piece at `place`, or "" if the line has ended before it. */
  #restOfLine(place: number): string {
    return this.#code.beginsLine(place) ? "" : this.#code.textAt(place);
  }

  #readImport(place: number): number {
    const code = this.#code;
    let next = place + 1;
    while (/^([\w$]+|[{*,])$/.test(this.#restOfLine(next))) next = code.after(next);
    const source = code.textAt(next).slice(1, -1);
    for (let at = place + 1; at < Math.min(next, code.length); at++) {
      checkLimit(this.importedFrom.set(code.textAt(at), source).size, MAX_NAMES, "names");
    }
    return next;
  }
}
