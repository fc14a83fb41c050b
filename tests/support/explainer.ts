import type { Sentence } from "../../src/app/explainer/reading";
import * as explainer from "../../src/app/explainer/report/report";

/** So long that no stall of the machine reaches it. */
const NO_DEADLINE = 600_000;

export const wholeReport = (text: string, request: string) =>
  explainer.buildReport(text, request, NO_DEADLINE);

const textsOf = (sentences: Sentence[]) => sentences.map(({ text }) => text);

/** The report, with only the text of each sentence. A hop's remarks begin with its doubts. */
export function buildReport(text: string, request: string) {
  const report = wholeReport(text, request);
  return {
    ...report,
    faults: textsOf(report.faults),
    notes: textsOf(report.notes),
    hops: report.hops.map((hop) => ({ ...hop, remarks: textsOf([...hop.doubts, ...hop.remarks]) })),
    unread: report.unread.map(({ sentence, text }) => ({ sentence, text })),
  };
}
