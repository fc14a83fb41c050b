/** Where a Header keeps its lines. Names are canonical, and values are byte strings. */
export interface Fields {
  first(name: string): string | undefined;
  values(name: string): string[];
  add(name: string, value: string): void;
  remove(name: string): void;
  /** Every line, as Node takes them: name, value, name, value… */
  lines(): string[];
  copy(): FieldList;
}

/** Fields in the very list that Node sends, which is quick to copy and needs no conversion. */
export class FieldList implements Fields {
  #lines: string[] | (() => string[]);

  /** A function is called for the lines when they are first needed. */
  constructor(lines: string[] | (() => string[]) = []) {
    this.#lines = lines;
  }

  first(name: string): string | undefined {
    const lines = this.lines();
    for (let i = 0; i < lines.length; i += 2) if (lines[i] === name) return lines[i + 1];
    return undefined;
  }

  values(name: string): string[] {
    return this.lines().filter((_, i, lines) => i % 2 === 1 && lines[i - 1] === name);
  }

  add(name: string, value: string): void {
    this.lines().push(name, value);
  }

  remove(name: string): void {
    const lines = this.lines();
    for (let i = lines.length - 2; i >= 0; i -= 2) if (lines[i] === name) lines.splice(i, 2);
  }

  lines(): string[] {
    if (typeof this.#lines === "function") this.#lines = this.#lines();
    return this.#lines;
  }

  copy(): FieldList {
    return new FieldList(this.lines().slice());
  }
}

export function pairsOf(fields: Fields): [name: string, value: string][] {
  const lines = fields.lines();
  const pairs: [string, string][] = [];
  for (let i = 0; i < lines.length; i += 2) pairs.push([lines[i] ?? "", lines[i + 1] ?? ""]);
  return pairs;
}

/** Reads one of Node's raw lists: name, value, name, value… */
export function parseFields(raw: readonly string[]): FieldList {
  return new FieldList(raw.map((text, i) => (i % 2 ? text : canonicalName(text))));
}

// Clients choose names too, so the cache is bounded in count and in length.
const canonicalNames = new Map<string, string>();

/** Spells a name like `Content-Type`. */
export function canonicalName(name: string): string {
  const cached = canonicalNames.get(name);
  if (cached !== undefined) return cached;
  const canonical = name.toLowerCase().replace(/(?<=^|[-:])[a-z]/g, (first) => first.toUpperCase());
  if (canonicalNames.size < 1000 && name.length < 100) canonicalNames.set(name, canonical);
  return canonical;
}
