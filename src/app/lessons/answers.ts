// Sends a lesson's requests to a real server, so that a page shows just what curl would print,
// even if the handler throws or never ends.
import { type Handler, Server } from "express-servemux";
import { once } from "node:events";
import http, { type ClientRequest, type IncomingMessage } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { fromBytes, toBytes } from "../../http/formats/bytes";
import type { CurlRequest } from "./curl";
import { MAX_CHARACTERS, shortened } from "./shortened";

export interface Answer {
  request: CurlRequest;
  /** 0 if no head arrived. */
  status: number;
  /** What curl prints. */
  printed: string;
  /** Whether it arrived whole, and had no body. */
  isEmpty: boolean;
  /** What the server has logged about it. Code that runs late can still add to this. */
  logged: string[];
}

/** A page waits this long for an answer, and shows this many messages of its log. */
const PATIENCE_MS = 5000;
const MAX_MESSAGES = 5;
/** An empty 200 often means that the write comes late. A page waits this long to hear of that. */
const LATE_WRITE_MS = 1500;

/** Every answer has these and helmet's, so a page leaves them out. */
const COMMON_HEADERS = ["Date", "Connection"];

/** `handler` serves the requests' paths under `prefix`. They are sent one after the other. */
export async function answersOf(
  requests: CurlRequest[],
  handler: Handler,
  prefix: string,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const request of requests) answers.push(await answerOf(request, handler, prefix));
  if (answers.some(isUnexplained)) await sleep(LATE_WRITE_MS);
  return answers;
}

function isUnexplained({ request, status, isEmpty, logged }: Answer): boolean {
  return isEmpty && status === 200 && request.method !== "HEAD" && logged.length === 0;
}

/** Each request has a server of its own, so even a late message is known to be about that one. */
async function answerOf(request: CurlRequest, handler: Handler, prefix: string): Promise<Answer> {
  const logged: string[] = [];
  const errorLog = (message: string): void => {
    console.error(message);
    if (logged.length < MAX_MESSAGES) logged.push(shortened(message));
  };
  const server = new Server({ addr: "127.0.0.1:0", handler, helmet: false, errorLog });
  const { port } = await server.listen();
  const received = await ask(request, `http://127.0.0.1:${port}`, prefix + request.path);
  await server.close();
  return { request, ...received, logged };
}

type Received = Pick<Answer, "status" | "printed" | "isEmpty">;

async function ask(request: CurlRequest, origin: string, path: string): Promise<Received> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const options = { method: request.method, path, signal, agent: false, setHost: false };
  let status = 0;
  let head = "";
  let body = "";
  try {
    const sent = send(request, http.request(origin, options));
    const [response] = (await once(sent, "response")) as [IncomingMessage];
    status = response.statusCode ?? 0;
    if (request.showsHead) head = headOf(response);
    for await (const piece of response.setEncoding("utf8")) {
      body += String(piece);
      if (body.length > MAX_CHARACTERS) break;
    }
    return { status, printed: head + shortened(body), isEmpty: body === "" };
  } catch (thrown) {
    const cause = signal.aborted
      ? `no end after ${PATIENCE_MS / 1000} s`
      : (thrown as Error).message;
    const printed = `${head}${body}\n[The answer is not complete: ${cause}]`;
    return { status, printed, isEmpty: false };
  }
}

function send({ headers, body }: CurlRequest, outgoing: ClientRequest): ClientRequest {
  // Node would add these, and curl does not.
  for (const name of ["Connection", "Content-Length", "Transfer-Encoding"]) {
    outgoing.removeHeader(name);
  }
  for (const [name, value] of headers) outgoing.appendHeader(name, toBytes(value));
  if (body === undefined) return outgoing.end();
  const bytes = Buffer.from(body);
  return outgoing.setHeader("Content-Length", bytes.length).end(bytes);
}

function headOf({ statusCode, statusMessage, rawHeaders }: IncomingMessage): string {
  const lines = rawHeaders.flatMap((name, i) =>
    i % 2 === 0 && !COMMON_HEADERS.includes(name) ? `${name}: ${rawHeaders[i + 1]}` : [],
  );
  // Node reads a head as Latin-1, and a terminal shows it as UTF-8.
  const head = [`HTTP/1.1 ${statusCode} ${statusMessage}`, ...lines, "", ""].join("\n");
  return fromBytes(head);
}
