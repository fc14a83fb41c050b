// The request that a lesson's curl line sends. It refuses all that a page cannot send as curl does,
// so that no page shows a wrong answer. docs/development.md lists the options.
import { assertEscaped, type CurlOption, named, readCommand, splitURL } from "../curl/command";
import { OPTIONS } from "../curl/options";
import { assertClear, splitWords } from "../curl/shell-words";

type Field = [name: string, value: string];

export interface CurlRequest {
  /** The command as it is written, less its URL. */
  command: string;
  method: string;
  /** All that stands before the path in its URL, such as `http://localhost:8080`. */
  origin: string;
  /** With its query. */
  path: string;
  /** All that curl sends, but for Content-Length. */
  headers: Field[];
  body: string | undefined;
  /** Whether curl prints the head of the answer too. */
  showsHead: boolean;
}

const WITHOUT_ARGUMENT = ["include", "head", "no-buffer", "silent"];
const WITH_ARGUMENT = ["request", "data", "data-raw", "json", "user", "header"];
const SENDABLE = [...WITHOUT_ARGUMENT, ...WITH_ARGUMENT];

/** The arguments of all options of that name, or undefined if the line has none. */
type Options = (name: string) => string[] | undefined;

/** Throws the reason if it cannot tell what curl would send. */
export function parseCurl(line: string): CurlRequest {
  const words = splitWords(line).slice(1);
  words.forEach(assertClear);
  const command = readCommand(words);
  command.options.forEach(assertSendable);
  const [url, ...others] = command.urls;
  if (!url || others.length > 0) throw new Error("it needs exactly one URL");

  const options: Options = (name) => {
    const values = named(command, name).map(({ value }) => value);
    return values.length > 0 ? values : undefined;
  };
  const { origin, target } = splitURL(url.value);
  assertSentAsItIs(url.value.slice(origin.length), target);
  const body = bodyOf(options);
  const rest = words.filter((word) => word !== url).map(({ written }) => written);
  return {
    command: ["curl", ...rest].join(" "),
    method: methodOf(options, body !== undefined),
    origin,
    path: target,
    headers: headersOf(options, body !== undefined),
    body,
    showsHead: Boolean(options("include") ?? options("head")),
  };
}

function assertSendable({ name, typed, isKnown, value, word }: CurlOption): void {
  if (!SENDABLE.includes(name)) {
    const cause = isKnown ? `a page cannot run the option ${typed}` : `Unknown option '${typed}'`;
    const sendable = new Intl.ListFormat("en").format(SENDABLE.map(shortestForm));
    throw new Error(`${cause}. The options that a page can run are ${sendable}`);
  }
  if (WITH_ARGUMENT.includes(name) && value === word.value && /^-./.test(value)) {
    throw new Error(`Option '${typed}' argument is ambiguous`);
  }
  if (typed.startsWith("--") && word.value.startsWith(`${typed}=`)) {
    throw new Error(`write a space after ${typed}, not =`);
  }
}

function shortestForm(name: string): string {
  const short = OPTIONS[name]?.short;
  return short ? `-${short}` : `--${name}`;
}

/** `rest` is what follows the origin in a URL. */
function assertSentAsItIs(rest: string, target: string): void {
  // curl takes brackets and braces for a list of URLs. It refuses a blank, and what it does with a
  // letter outside ASCII varies by version.
  assertEscaped(rest, /[[\]{}]|[^!-~]/u);
  const [path = ""] = target.split("?");
  if (path.split("/").some((segment) => /^(\.|%2e){1,2}$/i.test(segment))) {
    throw new Error('curl would take "." and ".." out of the path before it sends it');
  }
}

function methodOf(options: Options, hasBody: boolean): string {
  const [request, head] = [options("request")?.at(-1), options("head")];
  if (head && (hasBody || request !== undefined)) throw new Error("-I takes no body and no -X");
  if (request === undefined) return head ? "HEAD" : hasBody ? "POST" : "GET";
  if (request === "HEAD") throw new Error("with -X HEAD, curl waits for a body; write -I");
  if (!/^[A-Z-]+$/.test(request)) throw new Error("write the method in capital letters");
  return request;
}

function bodyOf(options: Options): string | undefined {
  const [data, raw, json] = ["data", "data-raw", "json"].map(options);
  const [pieces, ...others] = [data, raw, json].filter((given) => given !== undefined);
  if (!pieces) return undefined;
  if (others.length > 0) throw new Error("use only one of -d, --data-raw and --json");
  if (!raw && pieces.some((piece) => piece.startsWith("@"))) {
    throw new Error("after @, curl reads a file");
  }
  // Whether an empty piece gets its & varies by version.
  if (pieces.length > 1 && pieces.includes("")) throw new Error("one piece of the body is empty");
  return pieces.join(json ? "" : "&");
}

function headersOf(options: Options, hasBody: boolean): Field[] {
  const [header = [], json, user] = [options("header"), options("json"), options("user")?.at(-1)];
  const defaults: Field[] = [
    ["Host", "localhost:3000"],
    ["User-Agent", "curl"],
    ["Accept", json ? "application/json" : "*/*"],
  ];
  if (hasBody) {
    defaults.push(["Content-Type", `application/${json ? "json" : "x-www-form-urlencoded"}`]);
  }
  if (user !== undefined) {
    if (!user.includes(":")) throw new Error("curl would ask for a password; write name:password");
    defaults.push(["Authorization", `Basic ${Buffer.from(user).toString("base64")}`]);
  }
  // A header of -H takes the place of curl's own. With no value, it only removes that.
  const given = header.map(fieldOf);
  const names = new Set(given.map(([name]) => name.toLowerCase()));
  return [
    ...defaults.filter(([name]) => !names.has(name.toLowerCase())),
    ...given.filter(([, value]) => value !== ""),
  ];
}

function fieldOf(header: string): Field {
  const [, name, value = ""] = /^([\w-]+):[ \t]*(.*)$/.exec(header) ?? [];
  if (!name) throw new Error("write a header as 'Name: value'");
  if (/^(content-length|transfer-encoding|expect)$/i.test(name)) {
    throw new Error(`${name} would change how curl sends the body`);
  }
  return [name, value];
}
