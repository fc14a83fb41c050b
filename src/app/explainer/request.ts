// Reads a request as people type or paste it. It reads it rightly, or says why not.
import { METHODS } from "node:http";
import { examples, prefixOf } from "../catalog";
import { parseCurl, reasonOf } from "../lessons/curl";
import { unquote } from "./bare-lines";
import { quoted } from "./reading";

export interface Asked {
  method: string;
  url: string;
  /** The app's prefix for a lesson, if a curl line's path begins with one. */
  prefix?: string;
}

/** Its message says why a request cannot be read. */
export class UnreadRequest extends Error {}

/** In small letters, the other methods are common words for a path, such as "search". */
const COMMON_METHOD = /^(get|head|post|put|patch|delete|options)$/i;
const OTHER_CLIENTS = /^(wget|https?|xh|fetch|iwr|irm|invoke-\w+)$/i;

/**
 * Takes `GET /a`, `get /a`, `/a`, `a`, `example.com/a`, a whole URL, a full request line,
 * or a curl line.
 */
export function readRequest(text: string): Asked {
  // A copied command may begin with a prompt, or with the slashes of a comment.
  const command = /^\s*(?:(?:\$|>|\/\/)\s*)?(curl(?:\.exe)?(?:\s.*)?)$/is.exec(text)?.[1];
  if (command) return readCurl(command);

  const line = unquoted(text).replace(/\sHTTP\/[\d.]+$/i, "");
  const [lead = "", method = "GET"] = /^([a-z-]+)\s+/i.exec(line) ?? [];
  // A browser never sends the fragment.
  const [target = ""] = unquoted(line.slice(lead.length)).split(/\s*#/);
  if (OTHER_CLIENTS.test(method)) throw new UnreadRequest("the only command that it reads is curl");
  if (isGarbled(target, lead !== "")) {
    throw new UnreadRequest(
      `${quoted(line)} is not a method, a space and a path, as in "POST /users"`,
    );
  }
  return { method: method.toUpperCase(), url: toURL(target) };
}

function unquoted(typed: string): string {
  return unquote(typed.trim())?.text ?? typed.trim();
}

/** Whether `target` holds a method or other words, which must not be taken for a part of the path. */
function isGarbled(target: string, hasMethod: boolean): boolean {
  const words = target.split(/\s+/);
  if (words.slice(1).some((word) => isMethod(word) || /^(HTTP\/|-)/.test(word))) return true;
  if (target.startsWith("/")) return false;
  const [beforeSlash = ""] = target.split(/[/?]/, 1);
  const [firstWord = ""] = beforeSlash.split(/[:,]/, 1);
  return words.length > 1 || /["'`(]/.test(beforeSlash) || (!hasMethod && isMethod(firstWord));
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
  try {
    // The page's field has one line, so there a space follows the backslash that ended a line.
    const { method, origin, host, path } = parseCurl(command.replace(/\s\\\s/g, " ").trim());
    if (origin === "") throw new Error("its URL has no host");
    const prefix = examples
      .map(({ name }) => prefixOf(name))
      .find((one) => path.startsWith(`${one}/`));
    return { method, url: `http://${host}${path}`, prefix };
  } catch (thrown) {
    throw new UnreadRequest(reasonOf(thrown));
  }
}
