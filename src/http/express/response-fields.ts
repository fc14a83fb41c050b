import type { ServerResponse } from "node:http";
import { canonicalName, FieldList, TRAILER_PREFIX } from "../header";

/** Fields kept on Node's response, where Express code sees the same ones as a handler does. */
export class ResponseFields extends FieldList {
  constructor(private readonly res: ServerResponse) {
    super(); // keeps the `Trailer:Name` fields, whose names Node refuses
  }

  override values(name: string): string[] {
    if (name.startsWith(TRAILER_PREFIX)) return super.values(name);
    const value = this.res.getHeader(name) ?? [];
    return Array.isArray(value) ? value.map(String) : [String(value)];
  }

  override replace(name: string, values: readonly string[]): void {
    const { res } = this;
    const [first, second] = values;
    if (name.startsWith(TRAILER_PREFIX)) super.replace(name, values);
    else if (res.headersSent) return;
    else if (first !== undefined) res.setHeader(name, second === undefined ? first : values);
    // Removing some headers, even if absent, also stops Node from adding them.
    else if (res.hasHeader(name)) res.removeHeader(name);
  }

  override lines(): string[] {
    const lines = super.lines().slice();
    for (const key of this.res.getHeaderNames()) {
      const name = canonicalName(key);
      for (const value of this.values(key)) lines.push(name, value);
    }
    return lines;
  }
}
