import { AsyncLocalStorage } from "node:async_hooks";
import { createHash } from "node:crypto";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Chain } from "./chain";

export const context = new AsyncLocalStorage<string>();

/** One chain on one side: what its code notes, and the moments at which its client acts. */
export class Run {
  readonly seen: unknown[] = [];
  readonly stored: unknown[] = [];
  readonly events = new Set<string>();
  readonly faults: string[] = [];
  /** The status that each logging wrapper has learnt. It is undefined until that has unwound. */
  readonly statuses: (number | undefined)[] = [];
  /** Whether anything had read the upload by the time of the answer. */
  wasRead: boolean | undefined;
  /** Whether middleware has taken the body's bytes. */
  isConsumed = false;
  /** When the run counts as a hang. */
  readonly deadline = AbortSignal.timeout(5000);
  /** Fires the chain's timeout, which only our side has. */
  readonly timeout = new AbortController();
  /** The status that a logger reads from `res`, and the one that a wrapper of the timeout learns. */
  readonly logged: { res?: number; wrapper?: number } = {};
  timers = 0;
  hasArrived = false;
  serverSocket!: Socket;
  leave!: () => void;

  constructor(readonly chain: Chain) {}

  note(where: string, facts: object) {
    this.seen.push(JSON.parse(JSON.stringify({ where, context: context.getStore(), ...facts })));
  }

  noteReq(where: string, req) {
    const { method, url, baseUrl, originalUrl, query, session } = req;
    const headers = { ...req.headers };
    const [body, files] = [
      digest(JSON.stringify(req.body)),
      req.files?.map((file) => digest(file.buffer)),
    ];
    this.note(where, {
      method,
      url,
      baseUrl,
      originalUrl,
      query,
      headers,
      body,
      files,
      visits: session?.visits,
    });
  }

  async wait(ms: number) {
    this.timers++;
    await sleep(ms);
    this.timers--;
  }

  /** Fires the timeout, or has the client leave and the server notice, if this is their moment. */
  async reach(moment: Chain["leaves"] | Chain["timesOut"]) {
    if (this.chain.timesOut === moment) {
      this.timeout.abort(new DOMException("too slow", "TimeoutError"));
      if (this.chain.lateMs > 0) await this.wait(this.chain.lateMs);
    }
    if (this.chain.leaves !== moment || this.serverSocket.destroyed) return;
    this.timers++;
    // By then the whole request is with the server.
    await sleep(3);
    this.leave();
    while (!this.serverSocket.closed && !this.deadline.aborted) await sleep(1);
    await this.wait(1);
    this.timers--;
  }

  /** Resolves when the chain's own code has had nothing to wait for, for `turns` ms on end. */
  async quiet(turns: number) {
    for (let calm = 0; calm < turns && !this.deadline.aborted; await sleep(1)) {
      calm = this.hasArrived && this.timers === 0 ? calm + 1 : 0;
    }
  }
}

export function digest(content: string | Buffer | undefined) {
  if (content === undefined || content.length < 40) return content?.toString();
  return `${content.length} bytes, ${createHash("sha1").update(content).digest("hex").slice(0, 8)}`;
}

/** Text that hardly compresses, and is the same every time. */
export const NOISE = createHash("shake256", { outputLength: 300_000 }).digest("base64url");
