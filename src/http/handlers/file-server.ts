import express, { type Request as ExpressRequest, type Response as ExpressResponse } from "express";
import { realpath, stat } from "node:fs/promises";
import path from "node:path";
import { Writable } from "node:stream";
import { type Handler, HandlerFunc } from "../core/handler";
import { isClientError } from "../formats/body-error";
import { cleanPath } from "../formats/url";
import { error, notFound } from "./replies";
import { statusText } from "../core/status";
import type { ResponseWriter } from "../core/writer";

/**
 * Serves the files in `folder`, with ranges and conditional requests. A folder is served by its
 * index.html. It lists no folders, hides dotfiles, and follows no link out of `folder`.
 *
 *     mux.handle("/static/", stripPrefix("/static", fileServer("public")));
 */
export function fileServer(folder: string): Handler {
  const serveStatic = express.static(folder, { fallthrough: false, cacheControl: false });
  const root = path.resolve(folder);

  return HandlerFunc(async (w, r) => {
    const name = cleanPath(r.url.path);
    const file = await findFile(root, name.replace(/\/$/, ""));
    if (file === undefined) {
      notFound(w, r);
      return;
    }
    const moved = canonicalLocation(name, file);
    if (moved !== undefined) {
      w.header().set("Location", moved + r.url.search);
      w.writeHeader(301);
      return;
    }

    const headers = [...r.header].map(([key, values]) => [key.toLowerCase(), values.join(", ")]);
    const url = file.split("/").map(encodeURIComponent).join("/");
    const req = { method: r.method, url, headers: Object.fromEntries(headers) as object };
    const res = new WriterAsResponse(w);
    try {
      await new Promise((resolve, reject) => {
        res.on("finish", resolve).on("error", reject);
        serveStatic(req as ExpressRequest, res as Writable as ExpressResponse, reject);
      });
    } catch (thrown) {
      res.emit("finish"); // on which express.static closes the file
      if (res.headersSent || !isClientError(thrown)) throw thrown;
      error(w, statusText(thrown.status), thrown.status);
    }
  });
}

/** The name of the file that answers for `name`: itself, or the index.html inside it. */
async function findFile(root: string, name: string): Promise<string | undefined> {
  if (name.includes("/.")) return undefined;
  try {
    const real = await realpath(path.join(root, name));
    if (!(real + path.sep).startsWith(path.join(await realpath(root), path.sep))) return undefined;
    const stats = await stat(real);
    if (stats.isFile()) return name;
    return stats.isDirectory() ? await findFile(root, name + "/index.html") : undefined;
  } catch {
    return undefined;
  }
}

/** A folder is asked for with a slash, a file without. Relative, so that it holds behind a prefix. */
function canonicalLocation(name: string, file: string): string | undefined {
  const base = encodeURIComponent(path.posix.basename(name));
  if (name === file) return base === "index.html" ? "./" : undefined;
  if (name === file + "/") return "../" + base;
  return name.endsWith("/") ? undefined : base + "/";
}

/** The part of Node's response that express.static uses, so that files go through `w`. */
class WriterAsResponse extends Writable {
  statusCode = 200;
  headersSent = false;
  readonly finished = false;

  constructor(private readonly w: ResponseWriter) {
    super();
  }

  getHeader(name: string): string | undefined {
    return this.w.header().get(name) || undefined;
  }

  setHeader(name: string, value: string | number): void {
    this.w.header().set(name, String(value));
  }

  removeHeader(name: string): void {
    this.w.header().del(name);
  }

  override _write(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
    this.#sendHead();
    this.w.write(chunk);
    this.w.flush().then(() => {
      done();
    }, done);
  }

  override _final(done: () => void): void {
    this.#sendHead();
    done();
  }

  #sendHead(): void {
    if (this.headersSent) return;
    this.headersSent = true;
    // Middleware that compresses sends some other number of bytes.
    if (this.w.header().has("Content-Encoding")) this.removeHeader("Content-Length");
    this.w.writeHeader(this.statusCode);
  }
}
