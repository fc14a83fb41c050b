import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";

export const { routes, middleware, headers, mounted, cors, fileSize } = JSON.parse(
  process.env.CASE,
);

/** A folder that holds a.txt, for as long as this process runs. */
export function folderWith(content) {
  const folder = mkdtempSync(`${tmpdir()}/servemux-bench-`);
  writeFileSync(`${folder}/a.txt`, content);
  process.on("SIGTERM", () => process.exit(rmSync(folder, { recursive: true })));
  return folder;
}

export const prefixes = Array.from({ length: routes }, (_, i) => `/r${i}`);

export const TEXT = "text/plain; charset=utf-8";
export const JSON_TYPE = "application/json; charset=utf-8";
