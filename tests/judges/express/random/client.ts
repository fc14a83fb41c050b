// Sends a chain's request over a raw socket, and then the next one, unless it leaves first.
import { once } from "node:events";
import { gunzipSync } from "node:zlib";
import { connect, head, parseResponse } from "../../../support/raw";
import { FORM, JSON_TYPE, MULTIPART, upload } from "../fixtures";
import type { Chain } from "./chain";
import { digest, NOISE, type Run } from "./run";

const BODIES: Record<string, [type: string, (text: string) => string]> = {
  json: [JSON_TYPE, (text) => text && JSON.stringify({ text })],
  form: [FORM, (text) => text && `a=${text}`],
  text: ["text/plain", (text) => text],
  bytes: ["application/octet-stream", (text) => text],
  multipart: [MULTIPART, (text) => upload(text.length)],
};

function requestOf({ method, links, bodyType, bodySize, framing, acceptsGzip }: Chain) {
  const line = `${method} ${links.includes("stripPrefix") ? "/p" : ""}/x?q=1`;
  const headers = acceptsGzip ? ["Accept-Encoding: gzip"] : [];
  if (bodyType === "") return { start: head(line, ...headers), body: "" };
  const [type, wrap] = BODIES[bodyType];
  const text = wrap(NOISE.slice(0, bodySize));
  const size = Buffer.byteLength(text);
  headers.push(`Content-Type: ${type}`);
  if (framing === "expect") headers.push("Expect: 100-continue");
  if (framing !== "chunked")
    return { start: head(line, ...headers, `Content-Length: ${size}`), body: text };
  const chunk = text && `${size.toString(16)}\r\n${text}\r\n`;
  return { start: head(line, ...headers, "Transfer-Encoding: chunked"), body: `${chunk}0\r\n\r\n` };
}

export type Visit = Extract<Awaited<ReturnType<typeof visit>>, object>;

/** What the client got, or undefined if it left. */
export async function visit(port: number, run: Run) {
  const { chain } = run;
  const client = connect(port);
  const { socket } = client;
  run.leave = () => socket.destroy();
  run.deadline.addEventListener("abort", run.leave);
  const isSecond = chain.pipelined === "second";
  const received = () => (isSecond ? parseResponse(client.received).rest : client.received);
  const parse = () => parseResponse(received(), chain.method === "HEAD");
  const hasHead = () => /(?:^|\n)HTTP\/1.1 [2-5].*?\r\n\r\n/s.test(received());
  const until = async (condition: () => unknown) => {
    while (!condition() && !socket.destroyed) {
      await Promise.race([once(socket, "data").catch(() => {}), client.closed]);
    }
  };

  const { start, body } = requestOf(chain);
  if (chain.leaves === "uploading") {
    socket.write(start + body.slice(0, Math.min(body.length / 2, 5000)));
    await run.quiet(4);
    return void socket.destroy();
  }
  const isAsking = chain.framing === "expect" && body !== "";
  const [before, after] = [head("GET /next?before"), head("GET /next", "Connection: close")];
  const isPipelined = chain.pipelined !== "no";
  socket.write(
    (isSecond ? before : "") + (isAsking ? start : start + body) + (isPipelined ? after : ""),
  );
  if (isAsking) await until(() => client.received.includes("\r\n\r\n"));
  const isRefused = isAsking && !client.received.startsWith("HTTP/1.1 100");
  if (isAsking && !isRefused) socket.write(body);

  await until(hasHead);
  if (chain.leaves !== "never") return void socket.destroy();
  await until(() => parse().complete);
  // A server that has not asked for the body closes by itself, once its response has really ended.
  if (!isRefused && !isPipelined) socket.write(after);
  await client.closed;

  const { status, headers, body: bytes, complete, rest } = parse();
  if (!complete) return "broken off";
  const isZipped = headers["content-encoding"] && bytes.length > 0;
  const next = rest && parseResponse(rest);
  return {
    status,
    headers,
    body: digest(isZipped ? gunzipSync(bytes) : bytes),
    next: next && `${next.status} ${String(next.body)}${next.rest}`,
  };
}
