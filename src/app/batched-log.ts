import type { Writable } from "node:stream";

const BATCH_MS = 20;
/** Past this many unsent bytes, the reader has stalled, and more would only fill memory. */
const MAX_BACKLOG = 4 * 2 ** 20;

/** Writes lines in batches, because a write for each costs a third of the server's speed. */
export class BatchedLog {
  readonly #out: Writable;
  #batch = "";
  #dropped = 0;

  constructor(out: Writable) {
    this.#out = out.on("drain", () => this.#dropped > 0 && void this.flush());
  }

  readonly print = (line: string): void => {
    if (this.#out.writableLength + this.#batch.length < MAX_BACKLOG) {
      if (this.#batch === "") setTimeout(() => void this.flush(), BATCH_MS);
      this.#batch += line + "\n";
    } else {
      this.#dropped++;
    }
  };

  /** Resolves when all that has been printed has left the process, or cannot. */
  flush(): Promise<void> {
    const loss =
      this.#dropped > 0 ? `Dropped ${this.#dropped} lines: the log was not being read\n` : "";
    // As bytes, since a string that is built line by line takes several times their memory.
    const bytes = Buffer.from(this.#batch + loss);
    this.#batch = "";
    this.#dropped = 0;
    return new Promise((resolve) => this.#out.write(bytes, () => resolve()));
  }
}
