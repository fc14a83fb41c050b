import { existsSync } from "node:fs";
import { printable } from "../../http/formats/escape";
import { decodeText } from "../../http/formats/charset";
import type { Sentence } from "../explainer/reading";
import {
  type Aside,
  asidesOf,
  buildReport,
  MAX_PROGRAM_BYTES,
  type Report,
  tablesIn,
  TOO_LARGE,
} from "../explainer/report/report";
import { HANDLER_DECIDES, type Hop, type Step } from "../explainer/report/verdict";
import { UsageError } from "./usage";

const DEADLINE_MS = 10_000;
const METHOD = /^([A-Z]+|get|head|post|put|patch|delete)$/;

/** `words` are the request and then the patterns. */
export async function explainCommand(words: string[]): Promise<void> {
  // A curl line may go on over several lines.
  const isCurl = /^[^/]*\bcurl\b/.test(words[0] ?? "");
  const [request = "", ...lines] = isCurl ? [words[0], ...linesIn(words.slice(1))] : linesIn(words);
  if (request === "" || (lines.length === 0 && process.stdin.isTTY)) {
    throw new UsageError('explain needs a request and patterns: explain "GET /blog" / /blog/');
  }
  const file = words.slice(1).find((word) => /^[^/].*\.(go|[jt]s)$/.test(word) && existsSync(word));
  if (file) throw new UsageError(`explain reads a program from stdin; write < before ${file}`);

  const text = lines.length > 0 ? lines.join("\n") : await readStdin();
  const report = buildReport(text, request, DEADLINE_MS);
  const { refusal, faults, notes, hops } = report;
  if (refusal) throw new UsageError(refusal);
  for (const sentence of [...faults, ...notes]) console.error(asText(withQuotes(sentence, report)));
  const output = [...hops.map((hop) => hopLines(hop, report)), ...tableLines(report)].map(asText);
  // A script reads the verdict from stdout, so with no verdict nothing goes there.
  if (faults.length > 0) process.exitCode = 1;
  if (output.length > 0) console[faults.length > 0 ? "error" : "log"](output.join("\n\n"));
}

function linesIn(words: string[]): string[] {
  // Left unquoted, GET /blog arrives as two words.
  const text = words.map((word) => word + (METHOD.test(word) ? " " : "\n")).join("");
  return text === "" ? [] : text.trimEnd().split("\n");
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

function asText(lines: string[]): string {
  return lines.map(printable).join("\n");
}

const indented = (line: string): string => `  ${line}`;

function withQuotes(sentence: Sentence, report: Report): string[] {
  return [
    sentence.text,
    ...report.quotesFor(sentence).map(({ line, text }) => `  ${line} | ${text}`),
  ];
}

function hopLines(hop: Hop, report: Report): string[] {
  const { above, below } = asidesOf(hop, report);
  const linesOf = (aside: Aside): string[] =>
    aside.excerpt === "" ? withQuotes(aside, report) : [`${aside.text} ${aside.excerpt}`];
  const steps = hop.steps.flatMap((step, i) => stepLines(step, i, hop));
  const lines = [...above.flatMap(linesOf), ...steps, ...below.flatMap(linesOf)];
  return [`${hop.request} -> ${hop.status}`, ...lines.map(indented)];
}

function stepLines({ heading, facts, reason, others }: Step, index: number, hop: Hop): string[] {
  const isLast = index === hop.steps.length - 1;
  return [
    ...(heading ? [`Step ${index + 1}. ${heading}`] : []),
    ...facts.map(([label, text]) => `${label}: ${text}`),
    reason,
    ...(isLast && hop.outcome === "handler" ? [HANDLER_DECIDES] : []),
    ...others.map(({ pattern, reason }) => `Not "${pattern}": ${reason}`),
  ];
}

function tableLines(report: Report): string[][] {
  return tablesIn(report).map(({ title, rows }) => [
    `${title}:`,
    ...rows.map(({ line, pattern }) => `  Line ${line}: ${pattern}`),
  ]);
}
