import { trimBlanks } from "./bytes";

/** The lower-case part of a Content-Type or Content-Disposition before its parameters. */
export function mediaType(value: string): string {
  return (value.split(";", 1)[0] ?? "").trim().toLowerCase();
}

// Not util.MIMEType, which takes quadratic time over a run of spaces and drops every backslash.
const PARAMETER = /;[ \t]*([^=; \t]+)[ \t]*=[ \t]*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

/** One parameter of a Content-Type or Content-Disposition, unquoted. */
export function parameter(value: string, name: string): string | undefined {
  if (!value.includes(";")) return undefined;
  for (const [, key = "", quoted, bare = ""] of value.matchAll(PARAMETER)) {
    if (key.toLowerCase() !== name) continue;
    // Browsers do not escape a backslash in a file name, so one before a letter stands for itself.
    return quoted?.replace(/\\([()<>@,;:\\"/[\]?=])/g, "$1") ?? trimBlanks(bare);
  }
  return undefined;
}
