// The two things that a conditional request compares: dates and entity tags.

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const WEEKDAY = "(?:mon|tue|wed|thu|fri|sat|sun)";
const LONG_WEEKDAY = "(?:mon|tues|wednes|thurs|fri|satur|sun)day";
const MONTH = `(?<month>${MONTHS.join("|")})`;
const TIME = String.raw`(?<time>\d?\d:\d\d:\d\d)`;

// Not Date.parse, which takes almost anything for a date, and some of it for local time.
const DATE_FORMATS = [
  String.raw`${WEEKDAY}, +(?<day>\d\d) +${MONTH} +(?<year>\d{4}) +${TIME} +GMT`,
  String.raw`${LONG_WEEKDAY}, +(?<day>\d\d)-${MONTH}-(?<year>\d\d) +${TIME} +(?:GMT|UTC)`,
  String.raw`${WEEKDAY} +${MONTH} +(?<day>\d?\d) +${TIME} +(?<year>\d{4})`,
].map((format) => new RegExp(`^${format}$`, "i"));

/** Seconds since 1970 for a date in one of HTTP's three formats, and otherwise undefined. */
export function parseDate(text: string): number | undefined {
  const parts = DATE_FORMATS.map((format) => format.exec(text)?.groups).find(Boolean);
  if (!parts) return undefined;
  const { day = "", month = "", year = "", time = "" } = parts;
  const century = year.length > 2 ? "" : Number(year) < 69 ? "20" : "19";
  const monthNumber = String(MONTHS.indexOf(month.toLowerCase()) + 1).padStart(2, "0");
  const iso = `${century}${year}-${monthNumber}-${day.padStart(2, "0")}T${time.padStart(8, "0")}`;
  const date = new Date(`${iso}Z`);
  // A day that does not exist, such as 30 February, rolls over.
  return date.toJSON()?.startsWith(iso) ? date.getTime() / 1000 : undefined;
}

const TAG = /[ \t,]*(\*|(?:W\/)?"[^\0- "\x7f]*")/gy;

/** The entity tags in a list, and `*` if it is there, up to the first that is malformed. */
export function* tagsIn(list: string): Generator<string> {
  for (const [, tag = ""] of list.matchAll(TAG)) yield tag;
}

/** Whether both promise the very same bytes. */
export function isStrongMatch(tag: string, current: string): boolean {
  return tag === current && tag.startsWith('"');
}

export function isWeakMatch(tag: string, current: string): boolean {
  return tag.replace(/^W\//, "") === current.replace(/^W\//, "");
}
