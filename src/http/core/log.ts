import { inspect } from "node:util";

export type ErrorLog = (message: string) => void;

export const logToStderr: ErrorLog = (message) => {
  console.error(printable(message));
};

/** Escapes control characters and indents later lines, so no text can pose as a new log entry. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (character) =>
    character === "\n" ? "\n  " : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Describes anything that can be thrown, with its stack if it has one. */
export function describeThrown(thrown: unknown): string {
  try {
    return inspect(thrown);
  } catch {
    return "a value that cannot be printed";
  }
}

/** Makes each message printable, and keeps a log that throws from taking the server with it. */
export function guarded(errorLog: ErrorLog | undefined): ErrorLog {
  if (!errorLog) return logToStderr;
  return (message) => {
    try {
      errorLog(printable(message));
    } catch (thrown) {
      logToStderr(`${message}\nand errorLog failed: ${describeThrown(thrown)}`);
    }
  };
}
