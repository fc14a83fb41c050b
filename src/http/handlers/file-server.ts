import type { Stats } from "node:fs";
import { realpath, stat } from "node:fs/promises";
import path from "node:path";
import { type Handler, HandlerFunc } from "../core/handler";
import { cleanPath } from "../formats/url";
import { isRead } from "./conditions";
import { fileError } from "./serve-content";
import {
  answerFileFault,
  fileNotFound,
  lastSegment,
  moveTo,
  send,
  toPath,
  withFile,
} from "./serve-file";

/**
 * Serves the files in `folder`, through serveContent. A folder is served by its index.html. It
 * lists no folders, follows no link out of `folder`, and hides all dotfiles but `/.well-known/`.
 *
 *     mux.handle("/static/", stripPrefix("/static", fileServer("public")));
 */
export function fileServer(folder: string | URL): Handler {
  if (!folder) throw new TypeError('fileServer: name a folder, such as "public" or "."');
  const root = path.resolve(toPath(folder));

  return HandlerFunc(async (w, r) => {
    const asked = r.url.path.replace(/^\/?/, "/");
    if (asked.endsWith("/index.html")) return moveTo(w, r, "./");
    const name = cleanPath(asked).replace(/\/$/, "");
    let found: Found | undefined;
    try {
      found = await findFile(root, name);
    } catch (thrown) {
      return answerFileFault(w, thrown);
    }
    if (!found) return fileNotFound(w);

    // A folder is asked for with a slash, and a file without.
    const isFolder = found.name !== name;
    if (!isFolder && asked.endsWith("/./")) return fileNotFound(w);
    if (isFolder !== asked.endsWith("/")) {
      return moveTo(w, r, isFolder ? `${lastSegment(asked)}/` : `../${lastSegment(asked)}`);
    }
    if (!isRead(r)) {
      w.header().set("Allow", "GET, HEAD");
      return fileError(w, "Method Not Allowed", 405);
    }
    await withFile(w, found.realPath, (file) => {
      const { stats } = file;
      if (stats.mtimeMs > 0 && !w.header().has("Etag")) w.header().set("Etag", tagOf(stats));
      return send(w, r, found.name, file);
    });
  });
}

type Found = { name: string; realPath: string };

/** The file that answers for `name`: itself, or the index.html inside it. */
async function findFile(root: string, name: string): Promise<Found | undefined> {
  const visible = name.replace(/^\/\.well-known(?=\/|$)/, "");
  if (visible.includes("/.") || visible.includes(`${path.sep}.`)) return undefined;
  const [realRoot, realPath] = await Promise.all([realpath(root), realpath(path.join(root, name))]);
  if (!(realPath + path.sep).startsWith(path.join(realRoot, path.sep))) return undefined;
  const stats = await stat(realPath);
  if (stats.isFile()) return { name, realPath };
  const hasIndex = stats.isDirectory() && !name.endsWith("/index.html");
  return hasIndex ? findFile(root, `${name}/index.html`) : undefined;
}

/** Strong, so that a download can be resumed with If-Range. */
function tagOf({ size, mtime }: Stats): string {
  return `"${size.toString(16)}-${mtime.getTime().toString(16)}"`;
}
