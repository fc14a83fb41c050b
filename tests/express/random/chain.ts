// A chain is middleware and wrappers in some order, an end, a host and a client.
import fc from "fast-check";
import { mostly, oneOf } from "../../go/random/parts";
import { RES_ANSWERS, W_ANSWERS } from "./ends";
import { MIDDLEWARE, WRAPPERS } from "./links";

export interface Chain {
  host: "Server" | "server.app.use" | "toExpress";
  links: string[];
  /** How many leading middleware go on the host's app, ahead of the layer. */
  ahead: number;
  end: "function" | "Router" | "app" | "res" | "w";
  answer: string;
  answerSize: number;
  declaresLength: boolean;
  readsBody: boolean;
  method: string;
  /** "" for no body. */
  bodyType: "" | "json" | "form" | "text" | "bytes" | "multipart";
  bodySize: number;
  framing: "length" | "chunked" | "expect";
  acceptsGzip: boolean;
  leaves: "never" | "uploading" | "waiting" | "downloading";
}

const PLAINEST: Omit<Chain, "links" | "end" | "answer"> = {
  host: "Server",
  ahead: 0,
  answerSize: 10,
  declaresLength: false,
  readsBody: false,
  method: "POST",
  bodyType: "",
  bodySize: 10,
  framing: "length",
  acceptsGzip: false,
  leaves: "never",
};

const link = fc.oneof(oneOf(...Object.keys(MIDDLEWARE)), oneOf(...Object.keys(WRAPPERS)));

const anyChain = oneOf<Chain["end"]>(
  "function",
  "Router",
  "app",
  "res",
  "res",
  "w",
  "w",
  "w",
).chain((end) =>
  fc.record({
    host: oneOf<Chain["host"]>("Server", "server.app.use", "toExpress"),
    links: fc.uniqueArray(link, { maxLength: 8, size: "max" }),
    ahead: fc.nat(3),
    end: fc.constant(end),
    answer: oneOf(...Object.keys(end === "w" ? W_ANSWERS : RES_ANSWERS)),
    answerSize: oneOf(0, 10, 2048, 3000, 20_000, 96 * 1024, 300_000),
    declaresLength: fc.boolean(),
    readsBody: fc.boolean(),
    method: mostly(oneOf("POST"), oneOf("GET", "HEAD", "PUT", "PATCH", "DELETE", "OPTIONS"), 1),
    bodyType: oneOf<Chain["bodyType"]>("", "json", "json", "form", "text", "bytes", "multipart"),
    bodySize: oneOf(0, 10, 5000, 90_000, 400_000),
    framing: oneOf<Chain["framing"]>("length", "chunked", "expect"),
    acceptsGzip: mostly(oneOf(true), oneOf(false)),
    leaves: mostly(
      oneOf<Chain["leaves"]>("never"),
      oneOf<Chain["leaves"]>("uploading", "waiting", "downloading"),
      2,
    ),
  }),
);

/** Changes what would give a race, and not one answer, on plain Express too. */
function settled(drawn: Chain): Chain {
  const chain = { ...drawn };
  if (chain.leaves === "uploading") {
    chain.bodyType ||= "json";
    chain.bodySize ||= 10;
  }
  if (chain.leaves !== "never" && chain.framing === "expect") chain.framing = "length";
  // Behind a full buffer, Node does not notice that the client has left.
  if (chain.leaves === "waiting" || chain.leaves === "downloading") {
    chain.bodySize = Math.min(chain.bodySize, 5000);
  }
  // Only a body can be seen to break off.
  if (chain.answer === "fails midway") {
    chain.answerSize ||= 10;
    if (chain.method === "HEAD") chain.method = "GET";
  }
  return chain;
}

export function randomChains(seed: number, count: number): Chain[] {
  return fc.sample(anyChain, { seed, numRuns: count, unbiased: true }).map(settled);
}

/** Each way to make a chain plainer by one link or one choice. */
export function* smaller(chain: Chain): Generator<Chain> {
  for (const i of chain.links.keys()) yield { ...chain, links: chain.links.toSpliced(i, 1) };
  const answer = chain.end === "w" ? "write" : "send";
  for (const [key, value] of Object.entries({ ...PLAINEST, answer })) {
    const plainer = settled({ ...chain, [key]: value });
    if (plainer[key] !== chain[key]) yield plainer;
  }
}

/** The chain, less the choices that are the plainest. */
export function describeChain(chain: Chain): string {
  const chosen = Object.entries(chain).filter(([key, value]) => PLAINEST[key] !== value);
  return JSON.stringify(Object.fromEntries(chosen));
}

export function parseChain(described: string): Chain {
  return settled({ ...PLAINEST, ...JSON.parse(described) });
}
