// How this service answers in JSON.
import type { ResponseWriter } from "express-servemux";

export function writeJSON(w: ResponseWriter, status: number, value: unknown): void {
  const body = JSON.stringify(value) + "\n"; // first, since it can throw
  w.header().set("Content-Type", "application/json");
  w.writeHeader(status);
  w.write(body);
}

export function writeError(w: ResponseWriter, status: number, cause: string): void {
  writeJSON(w, status, { error: cause });
}
