// The folder that both servers serve files from. Every folder in it has an index.html, because
// Go would list one that has none.
import { mkdirSync, mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** Sunday, 9 September 2001, 01:46:40. */
export const MODIFIED = 1e9;

const FILES = {
  "index.html": "<h1>top</h1>",
  "a.txt": "0123456789",
  "é b.css": "p {}",
  empty: "",
  page: "<html>no ending",
  big: "%PDF-".repeat(70_000),
  "d/index.html": "<h1>d</h1>",
  "d/a.txt": "in d",
  "d/d/index.html": "<h1>d in d</h1>",
  ".well-known/index.html": "known",
  ".well-known/a.txt": "token",
};

let root: string | undefined;

export function fileTree(): string {
  if (root) return root;
  root = mkdtempSync(path.join(tmpdir(), "servemux-tree-"));
  for (const [name, text] of Object.entries(FILES)) {
    const file = path.join(root, name);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
    utimesSync(file, MODIFIED, MODIFIED);
  }
  return root;
}

export function removeFileTree() {
  if (root) rmSync(root, { recursive: true });
  root = undefined;
}
