// The method and the URL that a curl line sends. The explainer can do without all the rest.
import {
  assertEscaped,
  type CurlCommand,
  type CurlOption,
  named,
  readCommand,
  splitURL,
} from "../../curl/command";
import { OPTIONS } from "../../curl/options";
import { assertClear, splitWords, type Word } from "../../curl/shell-words";
import { quoted } from "../reading";
import { askForValue, placeholderIn } from "./placeholder";

const DATA = ["data", "data-ascii", "data-binary", "data-raw", "data-urlencode", "json"];
const FORM = ["form", "form-string"];
/** With one of these, the line alone does not say which request is sent. */
const BEYOND_THE_LINE = ["config", "next", "help", "manual", "version"];
const WHAT_TO_DO = "leave it out, or type the method and the path";

/** `line` begins with curl. Throws the reason if it cannot tell. */
export function requestOfCurl(line: string): { method: string; url: string } {
  const command = readCommand(ownWords(splitWords(line).slice(1)));
  for (const option of command.options) assertUsable(option);
  const urls = [...command.urls, ...named(command, "url").map(asWord)];
  const [url] = urls;
  if (!url || urls.length > 1) {
    const found = urls.map(({ written }) => quoted(written)).join(" and ");
    throw new Error(
      `curl needs exactly one URL here${found && `, and these words are no option: ${found}`}`,
    );
  }
  const { origin, target } = splitURL(url.value);
  const [, path = "", query = ""] = /^([^?]*)(.*)$/s.exec(target) ?? [];
  if (!url.unclear?.match(/[$`]/)) assertSentAsItIs(origin, path, command);
  valueOf(url, "URL");
  const host = hostIn(command) || origin.replace(/^.*(\/\/|@)/, "");
  if (host === "") throw new Error("its URL has no host");

  const given = named(command, "request-target").at(-1);
  const sent = given
    ? valueOf(asWord(given), "URL")
    : pathOf(path, command) + queryOf(query, command);
  return { method: methodOf(command), url: sent.startsWith("/") ? `http://${host}${sent}` : sent };
}

/** Unless it has -g, curl takes brackets and braces for a list of URLs. */
function assertSentAsItIs(origin: string, path: string, command: CurlCommand): void {
  const keepsBraces = named(command, "globoff").length > 0;
  const placeholder = placeholderIn(origin + path);
  if (placeholder && (!keepsBraces || placeholder.startsWith("{{"))) {
    throw new Error(askForValue(placeholder));
  }
  assertEscaped(path, keepsBraces ? /\s/ : /[\s[\]{}]/);
}

/** Leaves out redirections, and the commands that follow curl. */
function ownWords(words: Word[]): Word[] {
  const own: Word[] = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i] as Word;
    if (/^([|;]|&&?)$/.test(word.written)) {
      if (!words.slice(i).some(({ value }) => value === "curl")) break;
      throw new Error("it has more than one curl command");
    }
    // `<token>` is a place for the reader to fill in.
    const [operator] = /^(?:[\d&]?>>?|<+(?!.*>$))/.exec(word.written) ?? [];
    if (operator === undefined) own.push(word);
    else if (operator === word.written) i++; // its file
  }
  return own;
}

function assertUsable({ name, typed, isKnown, value }: CurlOption): void {
  // Each option with no argument can be turned off, as in --no-silent.
  const positive = name.replace(/^no-/, "");
  const isTurnedOff = OPTIONS[positive]?.type === "boolean" && !/^(get|head)$/.test(positive);
  if (!isKnown && !isTurnedOff) {
    throw new Error(`it does not know curl's option ${quoted(typed)}; ${WHAT_TO_DO}`);
  }
  if (BEYOND_THE_LINE.includes(name) || (name === "header" && value.startsWith("@"))) {
    throw new Error(
      `with ${quoted(typed)}, the line alone does not say what curl sends; ${WHAT_TO_DO}`,
    );
  }
}

function asWord({ word, value }: CurlOption): Word {
  return { ...word, value };
}

/** Throws if only a shell knows the value of this part of the request. */
function valueOf(word: Word, part: string): string {
  if (word.unclear === "$" || word.unclear === "`") {
    throw new Error(`only a shell knows the ${part} ${quoted(word.value)}; write its value`);
  }
  assertClear(word);
  return word.value;
}

function hostIn(command: CurlCommand): string {
  const header = named(command, "header").find(({ value }) => /^host:/i.test(value));
  return header ? valueOf(asWord(header), "header").slice("host:".length).trim() : "";
}

function methodOf(command: CurlCommand): string {
  const has = (...names: string[]): boolean => named(command, ...names).length > 0;
  const chosen = [
    has("head") && "HEAD",
    has("upload-file") && "PUT",
    has(...FORM) && "POST",
    has(...DATA) && (has("get") ? !has("head") && "GET" : "POST"),
  ].filter((method) => method !== false);
  if (chosen.length > 1) throw new Error("curl takes only one of -I, -T, -F and -d");
  const given = named(command, "request").at(-1);
  const method = given ? valueOf(asWord(given), "method") : (chosen[0] ?? "GET");
  if (!/^[A-Z-]+$/.test(method)) throw new Error("write the method in capital letters");
  return method;
}

/** curl resolves "." and "..", but keeps an empty segment. After a slash, -T adds its file's name. */
function pathOf(path: string, command: CurlCommand): string {
  const segments = path.split("/").slice(1);
  const kept: string[] = [];
  for (const [i, segment] of segments.entries()) {
    const isDots = /^\.\.?$/.test(segment) && named(command, "path-as-is").length === 0;
    if (isDots && segment === "..") kept.pop();
    if (!isDots || i === segments.length - 1) kept.push(isDots ? "" : segment);
  }
  const [upload] = named(command, "upload-file");
  const isNamed = upload && kept.at(-1) === "" && !/^[-.]$/.test(upload.value);
  const file = isNamed ? valueOf(asWord(upload), "file").replace(/^.*[/\\]/s, "") : "";
  return `/${kept.join("/")}${encodeURIComponent(file)}`;
}

/** No mux looks at the query, so a piece that comes from a file is left out. */
function queryOf(own: string, command: CurlCommand): string {
  const data = named(command, "get").length > 0 ? named(command, ...DATA) : [];
  const pieces = (data.length > 0 ? data : named(command, "url-query")).map(({ name, value }) => {
    if (!/^(data-urlencode|url-query)$/.test(name)) {
      return name !== "data-raw" && value.startsWith("@") ? "" : value;
    }
    if (/^[^=]*@/.test(value)) return "";
    const [, key = "", text = ""] = /^(?:=|([^=]*=))?(.*)$/s.exec(value) ?? [];
    return key + encodeURIComponent(text).replaceAll("%20", "+");
  });
  const query = [own.slice(1), ...pieces].filter((piece) => piece !== "").join("&");
  return query ? `?${query}` : own;
}
