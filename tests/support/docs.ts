import { readdirSync, readFileSync } from "node:fs";
import { ROOT } from "./process";

export const PAGES = [
  "README.md",
  ...readdirSync(`${ROOT}/docs`).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

export const read = (file: string) => readFileSync(`${ROOT}/${file}`, "utf8");

/** The code blocks of a page in one language, each with the heading that it stands under. */
export function blocksIn(page: string, language: string) {
  let heading = "";
  return [...read(page).matchAll(/^#+ ([^\n]*)|^```(\w+)\n(.*?)^```/gms)].flatMap((found) => {
    heading = found[1] ?? heading;
    return found[2] === language ? { heading, code: found[3] } : [];
  });
}
