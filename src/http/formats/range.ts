import { trimBlanks } from "./bytes";

/** Bytes from `start` up to, but not including, `end`. */
export interface ByteRange {
  start: number;
  end: number;
}

/** As in Go, a header with more ranges than this is ignored. */
const MAX_RANGES = 200;

/** The ranges that a Range header asks of `size` bytes, or what is wrong with it. */
export function parseRanges(header: string, size: number): ByteRange[] | "malformed" | "outside" {
  if (header === "") return [];
  if (!header.startsWith("bytes=")) return "malformed";
  const items = header.slice("bytes=".length).split(",", MAX_RANGES + 1);
  if (items.length > MAX_RANGES) return [];
  const filled = items.map(trimBlanks).filter(Boolean);
  const asked = filled.map((item) => parseRange(item, size));
  if (asked.includes("malformed")) return "malformed";
  const ranges = asked.filter((range) => typeof range === "object");
  return ranges.length === 0 && asked.length > 0 ? "outside" : ranges;
}

function parseRange(item: string, size: number): ByteRange | "malformed" | "outside" {
  const dash = item.indexOf("-");
  if (dash < 0) return "malformed";
  const [from, to] = [trimBlanks(item.slice(0, dash)), trimBlanks(item.slice(dash + 1))];
  const [first, last] = [toOffset(from), toOffset(to)];
  if (from === "") {
    const isCount = last >= 0 && !to.startsWith("-");
    return isCount ? { start: Math.max(0, size - last), end: size } : "malformed";
  }
  if (first >= size) return "outside";
  if (to === "" && first >= 0) return { start: first, end: size };
  return last >= first ? { start: first, end: Math.min(last + 1, size) } : "malformed";
}

/** NaN unless it is a whole number that fits in 64 bits. */
function toOffset(text: string): number {
  const digits = /^[+-]?0*(\d{1,19})$/.exec(text)?.[1];
  return digits !== undefined && BigInt(digits) < 2n ** 63n ? Number(text) : NaN;
}
