// Reads a request as people type or paste it. It reads it rightly, or says why not.
import { METHODS } from "node:http";
import { examples, prefixOf } from "../../catalog";
import { unquote } from "./bare-lines";
import { piecesOf } from "../calls/brackets";
import { Code } from "../calls/calls";
import { requestOfCurl } from "./curl-request";
import { checkLength, quoted } from "../reading";
import { askForValue, placeholderIn } from "./placeholder";
import { withoutUnseen } from "./text";

export interface Asked {
  method: string;
  url: string;
  /** The app's prefix for a lesson, if a whole URL's path begins with one. */
  prefix?: string;
  /** How a part of the text was taken, if it could have been meant otherwise. */
  note?: string;
}

/** Its message says why a request cannot be read. */
export class UnreadRequest extends Error {}

/** In small letters, the other methods are common words for a path, such as "search". */
const COMMON_METHOD = /^(get|head|post|put|patch|delete|options)$/i;
const OTHER_CLIENTS = /^(wget|https?|xh|fetch|iwr|irm|invoke-\w+)$/i;
/** A copied command may follow a prompt, the slashes of a comment, a pipe or another command. */
const CURL = /^(?:\/\/\s*|[\w/]*bin\/|(?!\/|[A-Z]+ \/).*?[\s$>])??(curl(?:\.exe)?(?:\s.*)?)$/s;
/** JSON, XML, a text in quotes, or a field of a form. */
const BODY = /\s+([{[<"']|[\w-]+:?=)/;

/**
 * Takes `GET /a`, `get /a`, `/a`, `a`, `example.com/a`, a whole URL, a full request line,
 * a curl line, or a call such as `fetch("/a")`.
 */
export function readRequest(text: string): Asked {
  const line = withoutFence(withoutUnseen(text).trim());
  const command = CURL.exec(line.replace(/^curl\b/i, "curl"))?.[1];
  const asked = command ? readCurl(command) : (readCall(line) ?? readLine(line));
  checkLength(
    Math.max(asked.method.length, asked.url.length),
    "The method or the URL of a request",
  );
  const origin = originOf(asked.url);
  const prefix = examples
    .map(({ name }) => prefixOf(name))
    .find((one) => origin !== "" && asked.url.startsWith(`${origin}${one}/`));
  return { ...asked, prefix };
}

/** The scheme and the host of a whole URL, or "" for a path. */
export function originOf(url: string): string {
  return /^[a-z]+:\/\/[^/?]*/i.exec(url)?.[0] ?? "";
}

/** Takes off the backticks of Markdown. In the page's field, a fence is on the line of its text. */
function withoutFence(text: string): string {
  const fenced =
    /^```(?:[a-z]+(?<!curl|get|post)\s)?(.*)```$/s.exec(text) ?? /^`(.*)`\.?$|^<(.*)>$/s.exec(text);
  return (fenced?.[1] ?? fenced?.[2] ?? text).trim();
}

function readLine(text: string): Asked {
  const line = unquoted(text.replace(/^[-*•>]\s+/, "")).replace(/\sHTTP\/[\d.]+$/i, "");
  const [lead = "", typed = "GET"] = /^([a-z-]+)\s+/i.exec(line) ?? [];
  if (OTHER_CLIENTS.test(typed)) throw new UnreadRequest("the only command that it reads is curl");
  const method = typed.toUpperCase();
  const rest = line.slice(lead.length);
  const isQuoted = unquote(rest) !== undefined;
  const bodyAt = isQuoted ? -1 : rest.search(BODY);
  // A browser never sends the fragment.
  const [target = ""] = unquoted(bodyAt < 0 ? rest : rest.slice(0, bodyAt)).split(/\s*#/);
  if (isGarbled(target, lead !== "")) {
    throw new UnreadRequest(
      `${quoted(line)} is not a method, a space and a path, as in "POST /users"`,
    );
  }
  // A mux can be asked about `/users/{id}` as it stands, but not about a host that is left open.
  const placeholder = placeholderIn(target);
  if (placeholder && (placeholder.startsWith("{{") || target.startsWith(placeholder))) {
    throw new UnreadRequest(askForValue(placeholder));
  }
  const url = toURL(target);
  if (bodyAt >= 0) {
    const body = quoted(rest.slice(bodyAt).trim());
    return { method, url, note: `${body} was taken for the body, which no mux looks at.` };
  }
  if (placeholder) {
    return {
      method,
      url,
      note: `The request was taken as it is, but ${askForValue(placeholder)}.`,
    };
  }
  const hasBlank = !isQuoted && /^[^?]*\s/.test(target);
  return {
    method,
    url,
    note: hasBlank ? "The blank in the request counts as a part of its path." : undefined,
  };
}

/** Such as `fetch("/a", { method: "POST" })` or `axios.post("/a", body)`. */
function readCall(text: string): Asked | undefined {
  const source = /^(?:await )?([\w.]+\(.*\));?$/s.exec(text)?.[1];
  if (source === undefined) return undefined;
  const code = new Code(piecesOf(source).pieces, source);
  const isRequest = ({ name }: { name: string }): boolean =>
    name === "fetch" || COMMON_METHOD.test(name);
  const { links } = code.chainAt(0);
  const call = links.find(isRequest) ?? links.at(-1);
  const [url, options] = call ? code.argumentsOf(call) : [];
  if (!call || url?.literal === undefined) return undefined;
  const asked = readLine(url.literal);
  if (COMMON_METHOD.test(call.name)) return { ...asked, method: call.name.toUpperCase() };
  if (call.name !== "fetch") {
    return /^handle(func)?$/i.test(call.name) || !options ? asked : undefined;
  }

  const fields = options?.code.startsWith("{") ? code.itemsIn(options.first) : options && [options];
  const given = fields?.findLast(({ key }) => /^["']?(method["']?)?$/.test(key));
  if (given && (given.key === "" || !/^[a-z-]+$/i.test(given.literal ?? ""))) {
    throw new UnreadRequest("the call does not spell out its method; type the method and the path");
  }
  return { ...asked, method: given?.literal?.toUpperCase() ?? "GET" };
}

function unquoted(typed: string): string {
  return unquote(typed.trim())?.text ?? typed.trim();
}

/** Whether `target` holds a method or other words, which must not be taken for a part of the path. */
function isGarbled(target: string, hasMethod: boolean): boolean {
  // A version, a header or an option is no part of a target. Any other words may be in its query.
  if (/\s(HTTP\/\d|Host: |--?[A-Za-z])|\n/.test(target)) return true;
  const words = target.replace(/\?.*/s, "").split(/\s+/);
  if (words.slice(1).some((word) => isMethod(word) || word.startsWith("-"))) return true;
  if (target.startsWith("/")) return false;
  const [beforeSlash = ""] = target.split(/[/?]/, 1);
  const [firstWord = ""] = beforeSlash.split(/[:,]/, 1);
  // `post/1` is a path, but `POST/1` lacks a space.
  const isFirstSegment = /^[a-z]+\//.test(target);
  const isLoneMethod = !hasMethod && !isFirstSegment && isMethod(firstWord);
  return words.length > 1 || /["'`(]/.test(beforeSlash) || isLoneMethod;
}

function isMethod(word: string): boolean {
  return METHODS.includes(word) || COMMON_METHOD.test(word);
}

function toURL(target: string): string {
  if (/^(\/|\*$|[a-z]+:\/\/)/i.test(target)) return target;
  const startsWithHost = /^((localhost|[^/?]*:\d+)([/?]|$)|\w[\w-]*(\.[\w-]+)+\/)/.test(target);
  return startsWithHost ? `http://${target}` : `/${target}`;
}

function readCurl(command: string): Asked {
  // The page's field has one line, so there a space follows the mark that ended a line. That mark
  // is a backslash, cmd's ^ or PowerShell's backtick. cmd also has a ^ before each quote.
  let line = command
    .replace(/\s[\\^`](\s|$)|\\\r?\n/g, " ")
    .replaceAll('^"', '"')
    .trim();
  if (!/["']/.test(line)) line = line.replace(/[“”]/g, '"').replace(/[‘’]/g, "'");
  try {
    return requestOfCurl(line);
  } catch (thrown) {
    throw new UnreadRequest((thrown as Error).message);
  }
}
