// Reads a curl line as curl does. It refuses all that it does not know, so that no page shows a
// wrong answer. docs/development.md lists the options.
import { parseArgs } from "node:util";
import { splitWords } from "../curl/shell-words";

type Field = [name: string, value: string];

export interface CurlRequest {
  /** The command as it is written, less its URL. */
  command: string;
  method: string;
  /** All that stands before the path in its URL, such as `http://localhost:8080`. */
  origin: string;
  /** The host that curl names: that of a Host header, or else that of the URL. */
  host: string;
  /** With its query. */
  path: string;
  /** All that curl sends, but for Content-Length. */
  headers: Field[];
  body: string | undefined;
  /** Whether curl prints the head of the answer too. */
  showsHead: boolean;
}

const OPTIONS = {
  include: { type: "boolean", short: "i" },
  head: { type: "boolean", short: "I" },
  "no-buffer": { type: "boolean", short: "N" },
  silent: { type: "boolean", short: "s" },
  request: { type: "string", short: "X" },
  data: { type: "string", short: "d", multiple: true },
  "data-raw": { type: "string", multiple: true },
  json: { type: "string", multiple: true },
  user: { type: "string", short: "u" },
  header: { type: "string", short: "H", multiple: true },
} as const;

type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>["values"];

/** Throws the reason if it cannot tell what curl would send. */
export function parseCurl(line: string): CurlRequest {
  const words = splitWords(line).slice(1);
  const args = words.map(({ value }) => value);
  const { values: options, tokens } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    tokens: true,
  });
  for (const token of tokens) {
    if (token.kind === "option" && token.inlineValue && token.rawName.startsWith("--")) {
      throw new Error(`write a space after ${token.rawName}, not =`);
    }
  }
  const [url, ...others] = tokens.filter((token) => token.kind === "positional");
  if (!url || others.length > 0) throw new Error("it needs exactly one URL");

  const [origin = "", address = ""] = /^(?:[a-z]+:\/\/)?([^/?#]*)/i.exec(url.value) ?? [];
  const hostHeader = options.header?.map(fieldOf).find(([name]) => name.toLowerCase() === "host");
  const body = bodyOf(options);
  const rest = words.filter((_, i) => i !== url.index).map(({ written }) => written);
  return {
    command: ["curl", ...rest].join(" "),
    method: methodOf(options, body !== undefined),
    origin,
    host: hostHeader?.[1] ?? address,
    path: pathOf(url.value.slice(origin.length)),
    headers: headersOf(options, body !== undefined),
    body,
    showsHead: Boolean(options.include ?? options.head),
  };
}

/** Why `parseCurl` refused a line, in one clause. Node adds advice for programmers to its errors. */
export function reasonOf(thrown: unknown): string {
  return (thrown as Error).message.replace(/\. .*/s, "");
}

/** `rest` is what follows the origin in a URL. */
function pathOf(rest: string): string {
  // curl takes brackets and braces for a list of URLs. It refuses a blank, and what it does with a
  // letter outside ASCII varies by version.
  const [unclear] = /[[\]{}]|[^!-~]/u.exec(rest) ?? [];
  if (unclear) throw new Error(`in a URL, write "${unclear}" as ${encodeURIComponent(unclear)}`);

  const [target = ""] = rest.split("#");
  const [path = ""] = target.split("?");
  if (path.split("/").some((segment) => /^(\.|%2e){1,2}$/i.test(segment))) {
    throw new Error('curl would take "." and ".." out of the path before it sends it');
  }
  return path === "" ? `/${target}` : target;
}

function methodOf({ request, head }: Options, hasBody: boolean): string {
  if (head && (hasBody || request !== undefined)) throw new Error("-I takes no body and no -X");
  if (request === undefined) return head ? "HEAD" : hasBody ? "POST" : "GET";
  if (request === "HEAD") throw new Error("with -X HEAD, curl waits for a body; write -I");
  if (!/^[A-Z-]+$/.test(request)) throw new Error("write the method in capital letters");
  return request;
}

function bodyOf({ data, "data-raw": raw, json }: Options): string | undefined {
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

function headersOf({ header = [], json, user }: Options, hasBody: boolean): Field[] {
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
