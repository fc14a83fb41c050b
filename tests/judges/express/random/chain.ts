// A chain is middleware and wrappers in some order, an end, a host and a client.
import fc from "fast-check";
import { mostly, oneOf } from "../../go/random/parts";
import { RES_ANSWERS, W_ANSWERS } from "./ends";
import { COLLECTS, COPIES, FOOTER, MIDDLEWARE, WRAPPERS } from "./links";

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
  /** Where the request stands on its connection, if others are sent without waiting. */
  pipelined: "no" | "first" | "second";
  /** When a timeout fires: before the answer, during it, or after it. */
  timesOut: "never" | "waiting" | "downloading" | "answered";
  /** How many links stand outside that timeout. */
  timeoutAt: number;
  /** How long the code inside it takes to go on, and the wrapper outside it to return. */
  lateMs: number;
  lingerMs: number;
  pageSize: number;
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
  pipelined: "no",
  timesOut: "never",
  timeoutAt: 0,
  lateMs: 0,
  lingerMs: 0,
  pageSize: 4,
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
    pipelined: oneOf<Chain["pipelined"]>("no", "no", "first", "second"),
    timesOut: mostly(
      oneOf<Chain["timesOut"]>("never"),
      oneOf<Chain["timesOut"]>("waiting", "waiting", "downloading", "answered"),
      2,
    ),
    timeoutAt: fc.nat(8),
    lateMs: oneOf(0, 0, 1, 3, 8),
    lingerMs: oneOf(0, 5),
    pageSize: oneOf(4, 3000),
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
  if (chain.leaves !== "never") chain.timesOut = "never";
  if (chain.leaves !== "never" || chain.framing === "expect") chain.pipelined = "no";
  // To break a response off, plain Express cuts those ahead of it too.
  if (chain.answer === "fails midway" && chain.pipelined === "second") chain.pipelined = "first";
  // To look res.write up later is sound only if nothing further in has wrapped the body.
  const inner = chain.links.slice(chain.links.indexOf(COPIES) + 1);
  if (inner.some((name) => ["compression", "session", FOOTER, COLLECTS].includes(name))) {
    chain.links = chain.links.filter((name) => name !== COPIES);
  }
  chain.timeoutAt = Math.min(chain.timeoutAt, chain.links.length);
  if (chain.timesOut === "never") {
    for (const key of ["timeoutAt", "lateMs", "lingerMs", "pageSize"]) chain[key] = PLAINEST[key];
  }
  // A footer that is added after compression spoils any page, and here there is no twin to show that.
  const [footerAt, gzipAt] = [FOOTER, "compression"].map((name) => chain.links.indexOf(name));
  if (chain.timesOut !== "never" && footerAt >= 0 && footerAt < gzipAt) chain.acceptsGzip = false;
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
  for (const i of chain.links.keys()) {
    const timeoutAt = chain.timeoutAt - Number(i < chain.timeoutAt);
    yield { ...chain, links: chain.links.toSpliced(i, 1), timeoutAt };
  }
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
