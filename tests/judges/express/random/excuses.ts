// All that the layer and plain Express may disagree on. Everything else must be the same.
import type { Chain } from "./chain";
import type { Visit } from "./client";
import type { Run } from "./run";

/** What one side made of a chain. `got` is a word if the client got no whole answer. */
export interface Outcome {
  got: Partial<Visit> | string | undefined;
  seen: Run["seen"];
  stored?: unknown[];
  events: Set<string>;
  faults: string[];
}

interface Case {
  chain: Chain;
  /** Plain Express's run and what its client got, with nothing left out. */
  judge: { run: Run; got: Visit | string | undefined };
  /** Whether the outcome at hand is plain Express's own. */
  isJudge: boolean;
}

interface Excuse {
  name: string;
  /** The page and the words that allow it, or why two runs of plain Express differ as well. */
  allowedBy: [page: string, words: string] | { chance: string };
  /** Takes out of `outcome` what need not agree. */
  apply(outcome: Outcome, about: Case): void;
}

const answerOf = ({ got }: { got: Outcome["got"] }) => (typeof got === "object" ? got : undefined);

const OF_AN_ERROR_PAGE = [
  "content-type",
  "content-length",
  "content-encoding",
  "transfer-encoding",
  "content-security-policy",
  "x-content-type-options",
];

export const EXCUSES: Excuse[] = [
  {
    name: "the time and a session's id",
    allowedBy: { chance: "they are new in every run" },
    apply(outcome) {
      const headers = answerOf(outcome)?.headers ?? {};
      delete headers.date;
      headers["set-cookie"] &&= headers["set-cookie"].map((cookie) => cookie.replace(/=[^;]*/, ""));
    },
  },
  {
    name: "how long a connection is kept",
    allowedBy: ["docs/limits.md", "A connection between requests"],
    apply: (outcome) => delete answerOf(outcome)?.headers?.["keep-alive"],
  },
  {
    name: "the page of an error",
    allowedBy: ["docs/express.md", "Plain text, never a stack"],
    apply(outcome, { judge }) {
      const answer = answerOf(outcome);
      // Of all that plain Express sends here, only its error page has this header.
      if (!answer || !answerOf(judge)?.headers?.["content-security-policy"]) return;
      for (const name of OF_AN_ERROR_PAGE) delete answer.headers?.[name];
      delete answer.body;
    },
  },
  {
    name: "an unread upload's connection",
    allowedBy: ["docs/express.md", "An upload that nobody reads, under `Server`"],
    apply(outcome, { chain: { host, bodyType, bodySize, framing }, judge }) {
      const answer = answerOf(outcome);
      const isCostly = bodyType !== "" && (framing === "expect" || bodySize > 256 * 1024);
      if (!answer || host === "toExpress" || !isCostly || judge.run.wasRead) return;
      delete answer.next;
      delete answer.headers?.connection;
      outcome.events.delete("req close");
    },
  },
  {
    name: "the headers of a handler's own 500",
    allowedBy: ["docs/express.md", "A handler's 500 drops the headers that were set within"],
    apply(outcome, { chain: { end, answer } }) {
      const isThrow = ["throws", "fails midway"].includes(answer) && ["w", "res"].includes(end);
      if (isThrow && answerOf(outcome)?.status === 500) delete answerOf(outcome)?.headers;
    },
  },
  {
    name: "what a leaving client interrupts",
    allowedBy: { chance: "it races a file, an echo and a failure" },
    apply(outcome, { chain: { leaves, answer } }) {
      if (leaves === "never") return;
      const isMidway = leaves === "downloading" || (leaves === "uploading" && answer === "echo");
      if (isMidway) delete outcome.stored;
      const isRace = (fault: string) => /^failed: (boom|Unexpected end of form)/.test(fault);
      outcome.faults = outcome.faults.filter((fault) => !isRace(fault));
    },
  },
  {
    name: "more saves and more events after a client has left",
    allowedBy: ["docs/express.md", "A client that leaves before a stream is sent"],
    apply(outcome, { chain, judge }) {
      if (chain.leaves === "never") return;
      if (judge.run.stored.length === 0) delete outcome.stored;
      outcome.events = new Set([...outcome.events].filter((event) => judge.run.events.has(event)));
    },
  },
  {
    name: "a client's leaving as an error to the app's handlers, but never in Server's log",
    allowedBy: ["docs/express.md", "A client that leaves is no fault, and is not logged"],
    apply(outcome, { chain, isJudge }) {
      if (chain.leaves === "never" || !(isJudge || chain.host === "toExpress")) return;
      // "Parse Error" is Node's word for an upload that stops short, which sendFile passes on.
      const isLeaving = (fault: string) => /^failed: ((Request )?aborted|Parse Error)/.test(fault);
      outcome.faults = outcome.faults.filter((fault) => !isLeaving(fault));
    },
  },
];
