// A client that keeps one connection and its cookies, as a browser does.
import { once } from "node:events";
import http from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { afterTest } from "./serve";

export interface Sent {
  headers?: Record<string, string | string[]>;
  body?: string | Buffer;
}

export interface Received {
  status: number;
  headers: Record<string, any>;
  body: string;
  /** Whether the connection had served an earlier request. */
  isReused?: boolean;
}

/** `line` is a method and a path. */
export type Client = (line: string, sent?: Sent) => Promise<Received>;

export function newClient(port: number): Client {
  const agent = new http.Agent({ keepAlive: true, maxSockets: 1 });
  afterTest(() => agent.destroy());
  return withCookies(async (line, { headers, body } = {}) => {
    const [method, path] = line.split(" ");
    const request = http.request({ host: "127.0.0.1", port, agent, method, path, headers });
    const [response] = await once(request.end(body), "response");
    const text = decode(await buffer(response), response.headers);
    const { statusCode: status } = response;
    return { status, headers: response.headers, body: text, isReused: request.reusedSocket };
  });
}

export function withCookies(client: Client): Client {
  const jar: Record<string, string> = {};
  return async (line, sent) => {
    const received = await client(line, { ...sent, headers: { ...jar, ...sent?.headers } });
    const cookies = received.headers["set-cookie"];
    if (cookies)
      jar.cookie = [cookies]
        .flat()
        .map((cookie) => cookie.split(";")[0])
        .join("; ");
    return received;
  };
}

export function decode(bytes: Buffer, headers): string {
  return (headers["content-encoding"] === "gzip" ? gunzipSync(bytes) : bytes).toString();
}
