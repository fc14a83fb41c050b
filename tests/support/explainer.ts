import * as explainer from "../../src/app/explainer/report/report";

/** So long that no stall of the machine reaches it. */
export const NO_DEADLINE = 600_000;

export const buildReport = (text: string, request: string) =>
  explainer.buildReport(text, request, NO_DEADLINE);
