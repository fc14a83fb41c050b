// Tells comments and strings from code, in Go and in TypeScript. Each shape takes all the text that
// it has looked at, even if it finds no end, so the time grows in step with the source.

export interface Token {
  /**
   * A mark is any one other character. A template with `${…}` comes as several strings.
   * "unclosed" is a comment, a string or a regular expression that has no end.
   */
  kind: "space" | "comment" | "string" | "regex" | "unclosed" | "word" | "mark" | "foreign line";
  text: string;
  /** Its place in the source. */
  start: number;
}

/** How a token begins and goes on, and what must then end it. */
interface Shape {
  kind: Token["kind"];
  body: RegExp;
  end?: RegExp;
}

const COMMON: Shape[] = [
  { kind: "space", body: /\s+/y },
  { kind: "word", body: /[\p{L}\p{N}_$]+/uy },
  // A paste may also have a shell's comments.
  { kind: "comment", body: /(?:\/\/|#[ !])[^\n]*/y },
  { kind: "comment", body: /\/\*[^]*?(?=\*\/|$)/y, end: /\*\//y },
  { kind: "string", body: /"(?:\\[^]|[^"\\\n])*/y, end: /"/y },
  { kind: "string", body: /'(?:\\[^]|[^'\\\n])*/y, end: /'/y },
  { kind: "string", body: /[“‘][^”’\n]*/y, end: /[”’]/y },
];
/** No shape in COMMON begins with one of these, so the search is skipped for them. */
const ALWAYS_A_MARK = new Set("()[]{}.,;:=<>");
const GO_RAW_STRING: Shape = { kind: "string", body: /`[^`]*/y, end: /`/y };
/** From a backtick, or from the end of a `${…}`, to the next of those. */
const TEMPLATE: Shape = { kind: "string", body: /[`}](?:\\[^]|(?!\$\{)[^`\\])*/y, end: /`|\$\{/y };
/** A slash before a space is a division, except in a call such as `split(/ +/)`. */
const REGEX: Shape = {
  kind: "regex",
  body: /(?:(?<=\()\/|\/(?! ))(?:\\.|\[(?:\\.|[^\]\\\n])*\]?|[^/\\\n])*/y,
  end: /\//y,
};

/** Whether a value must come after this token. If so, a slash there cannot be a division. */
export function needsValue({ kind, text }: Token): boolean {
  if (kind === "mark") return "([,=:!&|?+-*%>".includes(text);
  return kind === "word" ? text === "return" : kind === "string" && text.endsWith("${");
}

/** What only Go has, from the start of a word. */
const SIGN_OF_GO = /^package \w+ *(\/[/*]|$)|^func \S|[\p{L}\p{N}_]+ := /muy;

/** A comment or a string says nothing about the language. */
export function isGo(source: string): boolean {
  if (!/^package |^func | := /m.test(source)) return false; // which saves a pass over most TypeScript
  // With no end, `/*` is a pattern on a line of its own, and the code goes on below it.
  const lastEnd = source.lastIndexOf("*/");
  const isPattern: IsForeign = (line, start) => line.startsWith("/*") && start > lastEnd;
  for (const { kind, start } of tokensWith(GO_RAW_STRING, source, isPattern)) {
    SIGN_OF_GO.lastIndex = start;
    if (kind === "word" && SIGN_OF_GO.test(source)) return true;
  }
  return false;
}

type IsForeign = (line: string, start: number) => boolean;

/**
 * Joined together, the tokens are the source again. Its lines must end with "\n".
 * `isForeign` can take a line as one token, if that line is not code at all.
 */
export function tokensOf(source: string, isForeign: IsForeign = () => false): Generator<Token> {
  return tokensWith(isGo(source) ? GO_RAW_STRING : TEMPLATE, source, isForeign);
}

/** `backtick` is what begins at one. */
function* tokensWith(backtick: Shape, source: string, isForeign: IsForeign): Generator<Token> {
  /** Each "{" and "${" that is still open. */
  const braces: string[] = [];
  let canBeRegex = true;
  let beginsLine = true;

  function tokenAt(start: number): Token {
    const first = source.charAt(start);
    if (beginsLine && /\S/.test(first)) {
      const end = source.indexOf("\n", start);
      const text = source.slice(start, end < 0 ? undefined : end);
      if (isForeign(text, start)) return { kind: "foreign line", text, start };
    }
    for (const shape of ALWAYS_A_MARK.has(first) ? [] : COMMON) {
      const token = read(shape, source, start);
      if (token) return token;
    }
    let shape: Shape | undefined;
    if (first === "`") shape = backtick;
    if (first === "/" && canBeRegex) shape = REGEX;
    if (first === "}" && braces.pop() === "${") shape = TEMPLATE;
    const token = (shape && read(shape, source, start)) ?? { kind: "mark", text: first, start };
    if (first === "{") braces.push("{");
    if (shape === TEMPLATE && token.text.endsWith("${")) braces.push("${");
    return token;
  }

  for (let start = 0; start < source.length;) {
    const token = tokenAt(start);
    yield token;
    const { kind, text } = token;
    start += text.length;
    beginsLine = kind === "space" && (beginsLine || text.includes("\n"));
    if (kind === "space" || kind === "comment") continue;
    canBeRegex = needsValue(token) || text === ";" || text === "{";
  }
}

function read({ kind, body, end }: Shape, source: string, start: number): Token | undefined {
  body.lastIndex = start;
  if (!body.test(source)) return undefined;
  if (!end) return { kind, text: source.slice(start, body.lastIndex), start };
  end.lastIndex = body.lastIndex;
  if (end.test(source)) return { kind, text: source.slice(start, end.lastIndex), start };
  return { kind: "unclosed", text: source.slice(start, body.lastIndex), start };
}
