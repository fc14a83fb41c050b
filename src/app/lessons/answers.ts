// Sends a lesson's requests to a real server, so that a page shows just what curl would print,
// even if the handler throws or never ends.
import { type Handler, Server } from "express-servemux";
import { once } from "node:events";
import http, { type IncomingMessage } from "node:http";
import { fromBytes } from "../../http/formats/bytes";
import type { CurlRequest } from "./curl";

/** A page waits this long for an answer, and shows this much of it. */
const PATIENCE_MS = 5000;
const MAX_CHARACTERS = 10_000;

/** Every answer has these and helmet's, so a page leaves them out. */
const COMMON_HEADERS = ["Date", "Connection"];

/** `handler` serves the requests' paths under `prefix`. They are sent one after the other. */
export async function answersOf(
  requests: CurlRequest[],
  handler: Handler,
  prefix: string,
): Promise<string[]> {
  const server = new Server({ addr: "127.0.0.1:0", handler, helmet: false });
  const { port } = await server.listen();
  const answers: string[] = [];
  for (const request of requests) answers.push(await send(request, port, prefix + request.path));
  await server.close();
  return answers;
}

async function send(request: CurlRequest, port: number, path: string): Promise<string> {
  const { method, body, showsHead } = request;
  const length = body === undefined ? {} : { "Content-Length": Buffer.byteLength(body) };
  const headers = { Host: "localhost:3000", ...length, ...Object.fromEntries(request.headers) };
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const options = { host: "127.0.0.1", port, method, path, headers, signal, agent: false };
  let printed = "";
  try {
    const [response] = (await once(http.request(options).end(body), "response")) as [
      IncomingMessage,
    ];
    if (showsHead) printed = headOf(response);
    for await (const piece of response.setEncoding("utf8")) {
      printed += String(piece);
      if (printed.length > MAX_CHARACTERS) return `${printed.slice(0, MAX_CHARACTERS)}\n[and more]`;
    }
    return printed;
  } catch (thrown) {
    const cause = signal.aborted
      ? `no end after ${PATIENCE_MS / 1000} s`
      : (thrown as Error).message;
    return `${printed}\n[The answer is not complete: ${cause}]`;
  }
}

function headOf({ statusCode, statusMessage, rawHeaders }: IncomingMessage): string {
  const lines = rawHeaders.flatMap((name, i) =>
    i % 2 === 0 && !COMMON_HEADERS.includes(name) ? `${name}: ${rawHeaders[i + 1]}` : [],
  );
  // Node reads a head as Latin-1, and a terminal shows it as UTF-8.
  const head = [`HTTP/1.1 ${statusCode} ${statusMessage}`, ...lines, "", ""].join("\n");
  return fromBytes(head);
}
