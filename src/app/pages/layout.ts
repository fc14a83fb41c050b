import { readFileSync } from "node:fs";
import path from "node:path";
import { type Request, type ResponseWriter, serveFile } from "express-servemux";
import { html, Markup } from "./html";

const css = readFileSync(path.join(__dirname, "style.css"), "utf8");
const style = new Markup(`<style>${css}</style>`);

const PAGES = { Examples: "/", "Route explainer": "/explain" };

export function favicon(w: ResponseWriter, r: Request): Promise<void> {
  return serveFile(w, r, path.join(__dirname, "favicon.ico"));
}

export function writePage(w: ResponseWriter, status: number, title: string, content: Markup): void {
  const links = Object.entries(PAGES).map(
    ([name, href]) =>
      html`<a href="${href}" aria-current="${name === title ? "page" : "false"}">${name}</a>`,
  );
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · express-servemux</title>
        <link rel="icon" href="/favicon.ico" />
        ${style}
      </head>
      <body>
        <a class="skip" href="#content">Skip to the content</a>
        <header>
          <strong>express-servemux</strong>
          <nav aria-label="Pages">${links}</nav>
        </header>
        <main id="content">${content}</main>
      </body>
    </html>`;
  w.header().set("Content-Type", "text/html; charset=utf-8");
  w.writeHeader(status);
  w.write(page.text);
}
