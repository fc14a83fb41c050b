import fs, { type Stats } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { giveAway } from "../core/internal/chunks";
import { ignore } from "../core/internal/log";
import type { Request } from "../core/request";
import type { ResponseWriter } from "../core/writer";
import { NOT_FOUND_TEXT, notFound } from "./replies";
import { fileError, PIECE_BYTES, serveContent } from "./serve-content";

type Open = { fd: number; stats: Stats };
type UseFile = (file: Open) => void | Promise<void>;

// By descriptor, since a FileHandle takes far longer over a small file.
const [fstat, read] = [promisify(fs.fstat), promisify(fs.read)];

function open(file: string): Promise<number> {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const flags = fs.constants.O_RDONLY | fs.constants.O_NONBLOCK;
  return new Promise((resolve, reject) => {
    fs.open(file, flags, (fault, fd) => (fault ? reject(fault) : resolve(fd)));
  });
}

/**
 * Answers with `file`, or with the index.html inside it, through serveContent. It trusts `file`:
 * for names that come from a client, use fileServer.
 */
export function serveFile(w: ResponseWriter, r: Request, file: string | URL): Promise<void> {
  return r.exchange.track(sendNamed(w, r, file));
}

async function sendNamed(w: ResponseWriter, r: Request, named: string | URL): Promise<void> {
  const file = toPath(named);
  const asked = r.url.path;
  // In case the caller has made `file` from the path all the same.
  if (asked.split(/[/\\]/).includes("..")) return fileError(w, "invalid URL path", 400);
  if (asked.endsWith("/index.html")) return moveTo(w, r, "./");
  await withFile(w, file, (opened) => {
    if (!opened.stats.isDirectory()) return send(w, r, file, opened);
    if (!asked.endsWith("/")) return moveTo(w, r, `${lastSegment(asked)}/`);
    const index = path.join(file, "index.html");
    return withFile(w, index, (inner) => send(w, r, index, inner));
  });
}

/** A path as it is, or the one that a `file:` URL names. */
export function toPath(name: string | URL): string {
  return typeof name === "string" && !name.startsWith("file://") ? name : fileURLToPath(name);
}

/** Opens `file` for the length of `use`. If it cannot be opened, it answers with the reason. */
export async function withFile(w: ResponseWriter, file: string, use: UseFile): Promise<void> {
  let fd: number;
  try {
    fd = await open(file);
  } catch (thrown) {
    return answerFileFault(w, thrown);
  }
  try {
    await use({ fd, stats: await fstat(fd) });
  } finally {
    fs.close(fd, ignore);
  }
}

export async function send(w: ResponseWriter, r: Request, name: string, file: Open): Promise<void> {
  const { fd, stats } = file;
  if (!stats.isFile()) return fileNotFound(w);
  const { size, mtime } = stats;
  const content =
    size <= PIECE_BYTES
      ? await readAt(fd, 0, size)
      : { size, read: (start: number, end: number) => piecesOf(fd, start, end) };
  await serveContent(w, r, name, mtime, content);
}

async function* piecesOf(fd: number, start: number, end: number): AsyncGenerator<Buffer> {
  for (let at = start; at < end;) {
    const piece = await readAt(fd, at, Math.min(PIECE_BYTES, end - at));
    if (piece.length === 0) return; // the file has shrunk, which serveContent notices
    at += piece.length;
    yield giveAway(piece);
  }
}

/** Up to `size` bytes of the file, from `position`. */
async function readAt(fd: number, position: number, size: number): Promise<Buffer> {
  const { buffer, bytesRead } = await read(fd, Buffer.allocUnsafe(size), 0, size, position);
  return buffer.subarray(0, bytesRead);
}

const MISSING = ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP", "ENXIO", "ERR_INVALID_ARG_VALUE"];

/** A fault that is the server's own, such as too many open files, is thrown on. */
export function answerFileFault(w: ResponseWriter, thrown: unknown): void {
  const { code = "" } = thrown as NodeJS.ErrnoException;
  if (MISSING.includes(code)) fileNotFound(w);
  else if (code === "EACCES" || code === "EPERM") fileError(w, "403 Forbidden", 403);
  else throw thrown;
}

export function fileNotFound(w: ResponseWriter): void {
  fileError(w, NOT_FOUND_TEXT, 404);
}

/** A relative redirect, so that it holds behind a prefix. */
export function moveTo(w: ResponseWriter, r: Request, location: string): void {
  // A client does not take %2F for a slash, and would resolve the location against another folder.
  if (/%2f/i.test(r.url.escapedPath())) return notFound(w, r);
  w.header().set("Location", location + (r.url.rawQuery && `?${r.url.rawQuery}`));
  w.writeHeader(301);
}

/** Escaped, so that it cannot be taken for a scheme or a query. */
export function lastSegment(urlPath: string): string {
  return encodeURIComponent(path.posix.basename(urlPath) || ".");
}
