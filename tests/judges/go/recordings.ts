// Go's answers on disk, so that `npm test` needs no Go.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Case } from "./case";

export const LISTED = ["routing.json", "writer.json", "request.json"];
export const RANDOM = "random.json.gz";

const pathOf = (file: string) => path.join(__dirname, "../../cases", file);

export function readCases(file: string): Case[] {
  const bytes = readFileSync(pathOf(file));
  return JSON.parse((file.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString());
}

export function writeCases(file: string, cases: Case[]) {
  const text = `[\n${cases.map((testCase) => JSON.stringify(testCase)).join(",\n")}\n]\n`;
  writeFileSync(pathOf(file), file.endsWith(".gz") ? gzipSync(text, { level: 9 }) : text);
}
