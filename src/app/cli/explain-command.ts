import { buffer } from "node:stream/consumers";
import { printable } from "../../http/formats/escape";
import { decodeText } from "../../http/formats/charset";
import { buildReport, factsOf, type Hop } from "../explainer/report";
import { UsageError } from "./usage";

/** `words` are the request and then the patterns. */
export async function explainCommand(words: string[]): Promise<void> {
  // Left unquoted, GET /blog arrives as two words.
  const items = words.join("\n").replace(/^([A-Z]+|get|head|post|put|patch|delete)\n/gm, "$1 ");
  const [request = "", ...patterns] = items.split("\n");
  if (request === "" || (patterns.length === 0 && process.stdin.isTTY)) {
    throw new UsageError('explain needs a request and patterns: explain "GET /blog" / /blog/');
  }
  const text = patterns.length > 0 ? patterns.join("\n") : await readStdin();
  const { refusal, faults, notes, hops } = buildReport(text, request);
  if (refusal) throw new UsageError(refusal);
  for (const line of [...faults, ...notes]) console.error(printable(line));
  if (faults.length > 0) process.exitCode = 1;
  else console.log(hops.map(formatHop).join("\n\n"));
}

async function readStdin(): Promise<string> {
  const bytes = await buffer(process.stdin);
  try {
    return decodeText(bytes);
  } catch {
    throw new UsageError("the patterns must be UTF-8, or UTF-16 with a byte-order mark");
  }
}

function formatHop(hop: Hop): string {
  const lines = [
    `${hop.request} -> ${hop.status}`,
    ...factsOf(hop).map(([label, text]) => `  ${label}: ${text}`),
    `  ${hop.reason}`,
    ...hop.others.map(({ pattern, reason }) => `  Not "${pattern}": ${reason}`),
  ];
  return lines.map(printable).join("\n");
}
