import { existsSync } from "node:fs";
import { printable } from "../../http/formats/escape";
import { decodeText } from "../../http/formats/charset";
import type { PatternLine } from "../explainer/reading";
import {
  buildReport,
  factsOf,
  HANDLER_DECIDES,
  type Hop,
  MAX_PROGRAM_BYTES,
  TOO_LARGE,
} from "../explainer/report";
import { UsageError } from "./usage";

const METHOD = /^([A-Z]+|get|head|post|put|patch|delete)$/;

/** `words` are the request and then the patterns. */
export async function explainCommand(words: string[]): Promise<void> {
  // Left unquoted, GET /blog arrives as two words.
  const items = words.map((word) => word + (METHOD.test(word) ? " " : "\n")).join("");
  // A curl line may go on after a backslash.
  const [request = "", ...lines] = items.trimEnd().split(/(?<!\\)\n/);
  if (request === "" || (lines.length === 0 && process.stdin.isTTY)) {
    throw new UsageError('explain needs a request and patterns: explain "GET /blog" / /blog/');
  }
  const file = words.slice(1).find((word) => /^[^/].*\.(go|[jt]s)$/.test(word) && existsSync(word));
  if (file) throw new UsageError(`explain reads a program from stdin; write < before ${file}`);

  const text = lines.length > 0 ? lines.join("\n") : await readStdin();
  const { refusal, faults, notes, table, hops } = buildReport(text, request);
  if (refusal) throw new UsageError(refusal);
  for (const line of [...faults, ...notes]) console.error(printable(line));
  const output = [...hops.map(formatHop), ...(table.length > 0 ? [formatTable(table)] : [])];
  // A script reads the verdict from stdout, so with no verdict nothing goes there.
  if (faults.length > 0) process.exitCode = 1;
  if (output.length > 0) console[faults.length > 0 ? "error" : "log"](output.join("\n\n"));
}

async function readStdin(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_PROGRAM_BYTES) throw new UsageError(TOO_LARGE);
    chunks.push(chunk);
  }
  try {
    return decodeText(Buffer.concat(chunks));
  } catch {
    throw new UsageError("the patterns must be UTF-8, or UTF-16 with a byte-order mark");
  }
}

function formatHop(hop: Hop): string {
  const lines = [
    `${hop.request} -> ${hop.status}`,
    ...factsOf(hop).map(([label, text]) => `  ${label}: ${text}`),
    `  ${hop.reason}`,
    ...(hop.outcome === "handler" ? [`  ${HANDLER_DECIDES}`] : []),
    ...hop.others.map(({ pattern, reason }) => `  Not "${pattern}": ${reason}`),
  ];
  return lines.map(printable).join("\n");
}

function formatTable(table: PatternLine[]): string {
  const rows = table.map(({ line, pattern }) => `  Line ${line}: ${pattern}`);
  return ["The table, as it was read:", ...rows].map(printable).join("\n");
}
