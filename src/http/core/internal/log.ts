import { inspect } from "node:util";
import { printable } from "../../formats/escape";

/** It may be async; its result is not waited for. */
export type ErrorLog = (message: string) => unknown;

/** Past this many unsent bytes, stderr's reader has stalled, and more would only fill memory. */
const MAX_BACKLOG = 4 * 2 ** 20;

export function logToStderr(message: string): void {
  // With no listener, a write to a closed pipe would end the process.
  if (!process.stderr.listeners("error").includes(ignore)) process.stderr.on("error", ignore);
  if (process.stderr.writableLength < MAX_BACKLOG) console.error(printable(message));
}

/** Describes anything that can be thrown, with its stack if it has one. */
export function describeThrown(thrown: unknown): string {
  try {
    return inspect(thrown);
  } catch {
    return "a value that cannot be printed";
  }
}

/** Makes each message printable, and keeps a log that throws or rejects from ending the process. */
export function safeLog(errorLog: ErrorLog | undefined): ErrorLog {
  if (!errorLog) return logToStderr;
  return (message) => {
    new Promise((resolve) => resolve(errorLog(printable(message)))).catch((thrown: unknown) => {
      logToStderr(`${message}\nand errorLog failed: ${describeThrown(thrown)}`);
    });
  };
}

/** For a failure that reaches someone by another way, and must not also end the process. */
export function ignore(): void {}
