// How the log's lines leave the process. Only they have a limit: console.log has none.

export type Print = (line: string) => void;

/** With so much unread, the reader has stalled, and more lines would only fill memory. */
const MAX_BACKLOG_BYTES = 4 * 2 ** 20; // 4 MiB

export const printLine = withLimit(process.stdout, (line) => console.log(line));
export const printError = withLimit(process.stderr, (line) => console.error(line));

/**
 * Wraps `print`, which writes to `stream`. If the reader stalls, lines are dropped until it has
 * caught up. Then `tell` gets a message that says how many.
 */
export function withLimit(stream: NodeJS.WriteStream, print: Print, tell: Print = print): Print {
  let dropped = 0;

  function tellOfLoss(): void {
    const message = `Dropped ${dropped} lines: the log was not being read`;
    dropped = 0;
    tell(message);
  }

  return (line) => {
    if (dropped === 0 && stream.writableLength < MAX_BACKLOG_BYTES) return print(line);
    dropped++;
    if (dropped === 1) void readerHasCaughtUp(stream).then(tellOfLoss);
  };
}

/** If the reader goes away, a write fails. With no listener, that would end the process. */
export function serveOnIfReaderLeaves(): void {
  process.stdout.on("error", () => undefined);
  process.stderr.on("error", () => undefined);
}

/** Resolves when all that was printed has left the process, or cannot. */
export async function flushOutput(): Promise<void> {
  for (const stream of [process.stdout, process.stderr]) {
    await readerHasCaughtUp(stream);
    // If lines were dropped, the message about them has only now been printed.
    await readerHasCaughtUp(stream);
  }
}

/** Writes keep their order, so an empty one is done when all the earlier ones are. */
function readerHasCaughtUp(stream: NodeJS.WriteStream): Promise<void> {
  return new Promise((resolve) => stream.write("", () => resolve()));
}
