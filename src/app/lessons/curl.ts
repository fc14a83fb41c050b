// Reads the curl lines in the examples. It knows just the options that they use.
import { parseArgs } from "node:util";

export interface CurlRequest {
  /** The command as it is written, up to its URL. */
  command: string;
  method: string;
  path: string;
  headers: [name: string, value: string][];
  body: string | undefined;
  /** Whether curl prints the head of the answer too. */
  showsHead: boolean;
}

/** Throws on an option that it does not know, so that no page shows a wrong answer. */
export function parseCurl(line: string): CurlRequest {
  const words = (line.match(/'[^']*'|\S+/g) ?? []).map((word) => word.replace(/^'|'$/g, ""));
  const { values, positionals } = parseArgs({
    args: words.slice(1),
    allowPositionals: true,
    options: {
      include: { type: "boolean", short: "i" },
      "no-buffer": { type: "boolean", short: "N" },
      request: { type: "string", short: "X" },
      data: { type: "string", short: "d" },
      user: { type: "string", short: "u" },
      header: { type: "string", short: "H" },
    },
  });
  const { include = false, request, data, user, header } = values;
  const headers: CurlRequest["headers"] = [];
  if (data) headers.push(["Content-Type", "application/x-www-form-urlencoded"]);
  if (user) headers.push(["Authorization", `Basic ${btoa(user)}`]);
  if (header) headers.push(header.split(": ") as [string, string]);
  return {
    command: line.slice(0, line.lastIndexOf(" ")),
    method: request ?? (data ? "POST" : "GET"),
    path: positionals[0]?.replace(/^[^/]*/, "") ?? "/",
    headers,
    body: data,
    showsHead: include,
  };
}
