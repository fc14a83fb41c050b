// Reads patterns and requests as people type or paste them.

export interface PatternLine {
  /** Its number in the input, blank lines included. */
  line: number;
  pattern: string;
  /** Whether a lower-case method was raised. In code, it would not have been. */
  methodWasRaised: boolean;
}

export function readPatterns(text: string): PatternLine[] {
  return text.split(/\r\n|\r|\n/).flatMap((typed, i) => {
    if (typed.trim() === "") return [];
    const bare = unquote(typed);
    const pattern = bare.replace(/^[a-z]+(?=[ \t])/i, (method) => method.toUpperCase());
    return [{ line: i + 1, pattern, methodWasRaised: pattern !== bare }];
  });
}

/** Takes `GET /a`, `get /a`, `/a`, `a`, `example.com/a`, a whole URL, or a full request line. */
export function readRequest(text: string): { method: string; url: string } {
  const line = unquote(text).replace(/\sHTTP\/[\d.]+$/i, "");
  const [lead = "", method = "GET"] = /^([a-z-]+)\s+/i.exec(line) ?? [];
  // A browser never sends the fragment.
  const [target = ""] = unquote(line.slice(lead.length)).split("#");
  return { method: method.toUpperCase(), url: toURL(target) };
}

function toURL(target: string): string {
  if (/^(\/|\*$|[a-z]+:\/\/)/i.test(target)) return target;
  const startsWithHost = /^(localhost(\/|$)|[^/?]+:\d+(\/|$)|\w[\w-]*(\.[\w-]+)+\/)/.test(target);
  return startsWithHost ? `http://${target}` : `/${target}`;
}

/** The text inside the quotes of `"/a",` or `mux.HandleFunc("/a", h)`, or else all of it. */
function unquote(typed: string): string {
  const text = typed.trim();
  const quoted = /^(?:[\w.]+\( *)?(?:(["'`])(.*?)\1|[“‘](.*?)[”’]) *(?:[,;)].*)?$/.exec(text);
  return (quoted?.[2] ?? quoted?.[3] ?? text).trim();
}
