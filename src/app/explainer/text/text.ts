// Cleans a paste of what a README, a chat or a terminal has added to it: fences, bullets, prose and
// characters that cannot be seen. A line that goes is left empty, so the others keep their numbers.
import { METHODS } from "node:http";
import { isMeantAsPattern } from "./bare-lines";

export interface Text {
  /** As they were pasted. */
  typed: string[];
  lines: string[];
  /** The numbers of the lines of prose that name a path. */
  skipped: number[];
  /** The numbers of the lines that had a description after their route. */
  described: Set<number>;
}

/** No title or item of a list is so long, so a longer line is left as it is. */
const MAX_LINE_LENGTH = 2000;

/** Between two letters of another script, or within an emoji, such a character is meant. */
const UNSEEN = /(?! )(?:(?<![^\0-\xa0])[\p{Cf}\p{Zs}]|[\p{Cf}\p{Zs}](?![^\0-\xa0]))/gu;
// eslint-disable-next-line no-control-regex -- it is the escape that begins a terminal's colour
const COLOUR = /\x1b\[[\d;]*m/g;

const withMethod = (source: string, flags = ""): RegExp =>
  new RegExp(source.replaceAll("METHOD", `(?:${METHODS.join("|")})`), flags);

const BEGINS_ROUTE = withMethod(String.raw`^(METHOD[\s,]|/)`, "i");
const METHOD_LIST = withMethod(String.raw`^METHOD([\s,/]+METHOD)*$`, "i");
const METHOD_WITH_COLON = withMethod(String.raw`^(METHOD):(?=\s+/(.*[^,])?$)`);

const FENCE = /^(`{3,}|~{3,})/;
const NO_PROGRAM = /^(sh|bash|zsh|shell|console|powershell|json|ya?ml|toml|dockerfile)\b/i;
const RULE = /^([-=*_~] ?){3,}$|^[-+|:\s─-╿]{5,}$/;
/** What stands before an item of a list. Before a string, a plus is code. */
const LEADS = [
  /^([-*•◦▪‣–—]|\+(?!\s+["'`])|\d+[.):]?)\s+(\[[ x]\]\s+)?/,
  withMethod(String.raw`^([-•]|\d+\.)(?=METHOD\s)`),
  /^\[GIN-debug\]\s+/,
  // A heading may name a route. After a single #, a route is commented out.
  withMethod(String.raw`^#{2,}\s+(?=[\x60*]*METHOD[\x60*]*\s+[\x60*]*/)`),
];
const DESCRIPTION = /^(:\s|\s+([-–—→:|]+>?|=>)\s|\t|\s{2}|\s\(|\s+HTTP\/[\d.]+$)/;

const TITLE = /^(\*\*[^/]+\*\*:?|\p{L}[\p{L}\d '’]*:)$/u;
/** A word with a capital and then another, or a word such as "here's". */
const SENTENCES = [
  /^\p{Lu}[\p{L}'’]*([,:!.](?= \S+ ))?\s+[\p{L}'’(`"]+([ ,:?!)`]|\.?$)/u,
  /^[\p{L} ,]*\p{L}['’]\p{L}/u,
];
/** What prose has not, once its spans between backticks and parentheses are taken out. */
const CODE_MARK = /[=`()]|\$\{|\/\*|\*\/|[[{,;]$|^\}/;

export function cleanText(text: string): Text {
  const typed = text.split(/\r\n|\r|\n/);
  const cleaned: Text = {
    typed,
    lines: typed.map(withoutUnseen),
    skipped: [],
    described: new Set(),
  };
  /** Whether the line is in a fenced block of a shell or of data. */
  let isInOtherBlock = false;

  for (const [i, visible] of cleaned.lines.entries()) {
    const whole = visible.trim();
    if (whole === "" || whole.length > MAX_LINE_LENGTH) continue;
    let line = whole.replace(/^(>\s+|>$)+/, "");
    if (FENCE.test(line)) {
      line = line.replace(FENCE, "").trim();
      isInOtherBlock = NO_PROGRAM.test(line);
      // What follows a fence names a language or a file, but in a chat the code may begin there.
      if (!BEGINS_ROUTE.test(line) && !/\w\(|\s:?=\s|^package /.test(line)) line = "";
    }
    if (line.endsWith("```")) line = line.slice(0, -3).trimEnd();
    const item = RULE.test(line) ? "" : LEADS.reduce((rest, lead) => rest.replace(lead, ""), line);
    // Prose is not indented, unless it is an item of a list.
    const isCode = item === whole && !visible.startsWith(whole);
    line = withoutMarks(item, isCode);

    const isUnderlined = /^(={3,}|-{3,})\s*$/.test(typed[i + 1] ?? "");
    const isTitle = isUnderlined && !/[;}]$|^\)$/.test(line);
    const isOther = (isInOtherBlock || isTitle) && !isMeantAsPattern(line) && !/\w\(/.test(line);
    if (isOther || (!isCode && isProse(line))) {
      if (/[\s"'`]\/[\w{:]/.test(line)) cleaned.skipped.push(i + 1);
      line = "";
    }
    const route = withoutDescription(line);
    if (route !== line) cleaned.described.add(i + 1);
    if (route !== whole) cleaned.lines[i] = route;
  }
  return cleaned;
}

/** What was left out of a line that might have been meant, in sentences. */
export function doubtOn({ typed, described }: Text, line: number): string | undefined {
  const [unseen] = typed[line - 1]?.trim().match(UNSEEN) ?? [];
  const code = unseen?.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  if (code) return `It has the character U+${code}, which cannot be seen. In code, that counts.`;
  if (!described.has(line)) return undefined;
  return "The rest of the line counts as a part of the path only if you put it all between quotes.";
}

/** A space of another kind becomes a plain one. A colour, and a character of no width, go. */
export function withoutUnseen(text: string): string {
  if (/^[\t -~]*$/.test(text)) return text;
  return text.replace(COLOUR, "").replace(UNSEEN, (one) => (/\p{Zs}/u.test(one) ? " " : ""));
}

/** Takes off the marks of Markdown. */
function withoutMarks(item: string, isCode: boolean): string {
  if (/^([|│].*[|│]$|[A-Z]+ +\| +\W?\/)/.test(item)) return routeInRow(item);
  const [, call] = /^`([^`]*\w\(["'][^`]*)`$/.exec(item) ?? [];
  return call !== undefined && !isCode ? call : withoutEmphasis(item);
}

/** Such as `**GET** /a`, "GET `/a`" or "`GET /a` lists them". */
function withoutEmphasis(item: string): string {
  if (!/^[`*A-Z]/.test(item)) return item;
  const [, mark = "", inside = "", rest = ""] = /^(`|\*\*)(.+?)\1(.*)$/.exec(item) ?? [];
  const isRoute = BEGINS_ROUTE.test(inside.replace(/^`/, "")) && inside.includes("/");
  const isDescribed = /^:?\s+([-–—→:|(]|\p{L})/u.test(rest) && !hasCodeMark(rest);
  if (isRoute && (isDescribed || (mark === "**" && rest === ""))) return withoutEmphasis(inside);

  const line = METHODS.includes(inside.replace(/:$/, "")) ? inside + rest : item;
  const [, method = "", , path = ""] = /^([A-Z]+):?\s+(`|\*\*)(\/.*?)\2/.exec(line) ?? [];
  if (METHODS.includes(method) && !line.endsWith(",")) return `${method} ${path}`;
  return line.replace(METHOD_WITH_COLON, "$1");
}

/** A row of a table has its method and its path in one cell or in two. Its head has neither. */
function routeInRow(row: string): string {
  const cells = row.split(/[|│]/).map((cell) => cell.trim().replace(/^(`|\*\*)(.*)\1$/, "$2"));
  const path = cells.find((cell) => /^([A-Z]+\s+)?\//.test(cell));
  const method = cells.find((cell) => METHOD_LIST.test(cell));
  if (path === undefined) return method ? row : "";
  // Several methods make a malformed pattern, which is then named.
  return method && path.startsWith("/") ? `${method.replace(/[\s,/]+/g, ",")} ${path}` : path;
}

function isProse(line: string): boolean {
  if (TITLE.test(line)) return true;
  if (!SENTENCES.some((sentence) => sentence.test(line)) || hasCodeMark(line)) return false;
  // "Get all users" is prose, and "GET users" is a bad pattern.
  return !BEGINS_ROUTE.test(line) || /^\w+ \w+ \w[^/]*$/.test(line);
}

function hasCodeMark(text: string): boolean {
  return CODE_MARK.test(text.replace(/`[^`]*`|(?<!\w)\([^()]*\)|\(\)/g, ""));
}

/** `GET /users - lists them`. A comment is left to the reader of patterns. */
function withoutDescription(line: string): string {
  const [route = "", method] = /^([A-Za-z]+\s+|(?!\/[/*]))\/(\S*[^\s:,])?/.exec(line) ?? [];
  const rest = line.slice(route.length);
  if (!route || !(DESCRIPTION.test(rest) || (method && rest === ","))) return line;
  const isComment = /^\s+(#|\/[/*])/.test(rest) || /\*\/|`/.test(rest.replace(/`[^`]*`/g, ""));
  return isComment || !isMeantAsPattern(line) ? line : route;
}
