// Habits from other routers. Go takes each for a valid pattern that means something else, so the
// mux does too, and only the explainer can say what was probably meant.

/** `:id`, `:id?` and `:id(\d+)` as in Express, `<id>` as in Flask, `[id]` as in Next.js. */
const PARAMETER = /^(?::(\w+).*|<(?:\w+:)?(\w+)>|\[(\w+)\])$/;

/** What to write in place of a well-formed `pattern` and why, if it shows such a habit. */
export function adviceOn(pattern: string): string | undefined {
  const [, method = "", host = "", path = ""] = /^(\S*[ \t]+)?([^/]*)(.*)$/s.exec(pattern) ?? [];
  const reasons = new Set<string>();
  const segments = path.split("/").map((segment, i, all) => {
    const name = PARAMETER.exec(segment)?.slice(1).join("");
    const rest = /^\*(\w*)\*?$/.exec(segment)?.[1];
    if (name === undefined && rest === undefined) return segment;
    reasons.add(`"${segment}" matches only that very text.`);
    if (name !== undefined) return `{${name}}`;
    if (i < all.length - 1) return `{${rest || `part${i}`}}`;
    if (rest) return `{${rest}...}`;
    reasons.add("A final slash takes the whole subtree.");
    return "";
  });
  const lacksSlash = /^[\w-]+$/.test(host) && host !== "localhost";
  if (lacksSlash) reasons.add(`With no leading slash, "${host}" is a host.`);
  if (reasons.size === 0) return undefined;
  const meant = method + (lacksSlash ? "/" : "") + host + segments.join("/");
  return `Did you mean "${meant}"? ${[...reasons].join(" ")}`;
}
