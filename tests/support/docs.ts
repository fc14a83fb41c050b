import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { ROOT } from "./process";

export const PAGES = [
  "README.md",
  "src/http/README.md",
  "src/app/explainer/README.md",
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

/** The value of an expression from a page, with `scope` as its variables. */
export function evaluate(code: string, scope: object = {}) {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  return new Function(...Object.keys(scope), `return ${code}`)(...Object.values(scope));
}

/** The links of a page, in a checkout or an installed package, that reach no file or no heading. */
export function deadLinksIn(root: string, page: string): string[] {
  const textOf = (file: string) => readFileSync(`${root}/${file}`, "utf8");
  const links = [...textOf(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)];
  const dead = links.filter(([, file, anchor]) => {
    const target = file ? path.join(path.dirname(page), file) : page;
    if (!existsSync(`${root}/${target}`)) return true;
    const headings = anchor ? textOf(target).match(/(?<=^#+ ).*/gm)! : [""];
    return !headings.some((text) => text.toLowerCase().replaceAll(" ", "-") === anchor);
  });
  return dead.map(([link]) => link);
}
