// An HTTP client that sends exactly what it is given. supertest and fetch tidy paths.
import net from "node:net";

export interface RawResponse {
  status: number;
  reason: string;
  headers: Record<string, string[]>;
  body: Buffer;
  trailers: Record<string, string[]>;
  /** The 1xx responses that came first. */
  interim: { status: number; headers: Record<string, string[]> }[];
  /** False if the connection ended before the body did. */
  complete: boolean;
  /** What followed on the connection, as Latin-1. */
  rest: string;
}

/** A connection that collects what it receives. `closed` resolves to all of it, as Latin-1. */
export function connect(port: number, socket = net.connect(port, "127.0.0.1")) {
  const client = {
    socket,
    received: "",
    error: undefined as NodeJS.ErrnoException | undefined,
    closed: new Promise<string>((resolve) => socket.on("close", () => resolve(client.received))),
  };
  socket.on("data", (data) => (client.received += data.toString("latin1")));
  socket.on("error", (error) => (client.error = error));
  return client;
}

/** Sends `request`, and parses what has arrived once the server closes the connection. */
export async function send(port: number, request: string | Buffer): Promise<RawResponse> {
  const client = connect(port);
  client.socket.write(request);
  return parseResponse(await client.closed, request.toString().startsWith("HEAD "));
}

/** The head of a request. The connection stays open unless `headers` say otherwise. */
export function head(line: string, ...headers: string[]): string {
  return [`${line} HTTP/1.1`, "Host: app.example", ...headers, "", ""].join("\r\n");
}

/** One request on a connection of its own. */
export function ask(port: number, line: string, ...headers: string[]): Promise<RawResponse> {
  return send(port, head(line, "Connection: close", ...headers));
}

export function parseResponse(text: string, isHead = false): RawResponse {
  let rest = text;
  const takeLine = () => {
    const end = rest.indexOf("\r\n");
    const line = end < 0 ? "" : rest.slice(0, end);
    rest = end < 0 ? "" : rest.slice(end + 2);
    return line;
  };
  const takeFields = () => {
    const fields = new Map<string, string[]>();
    for (let line = takeLine(); line !== ""; line = takeLine()) {
      const [, name, value] = /^([^:]*): *(.*)$/s.exec(Buffer.from(line, "latin1").toString())!;
      fields.set(name.toLowerCase(), [...(fields.get(name.toLowerCase()) ?? []), value]);
    }
    return Object.fromEntries([...fields].sort(([a], [b]) => (a < b ? -1 : 1)));
  };
  const take = (length: number) => {
    const taken = rest.slice(0, length);
    rest = rest.slice(length);
    return taken;
  };
  const takeHead = () => {
    const [, status = 0, reason = ""] = /^HTTP\/1\.\d (\d+) ?(.*)/.exec(takeLine()) ?? [];
    return { status: Number(status), reason, headers: takeFields() };
  };

  const interim: RawResponse["interim"] = [];
  let first = takeHead();
  for (; first.status >= 100 && first.status < 200 && first.status !== 101; first = takeHead()) {
    interim.push({ status: first.status, headers: first.headers });
  }
  const { status, headers } = first;
  let body = "";
  let trailers = {};
  let complete = status !== 0;
  if (isHead || [101, 204, 304].includes(status)) {
    // no body
  } else if (headers["transfer-encoding"]?.includes("chunked")) {
    const takeSize = () => {
      const line = takeLine();
      if (/[^\da-f]/i.test(line)) throw new Error(`not the size of a chunk: ${line.slice(0, 40)}`);
      return parseInt(line, 16);
    };
    let size = takeSize();
    for (; size > 0; size = takeSize()) {
      body += take(size);
      if (!"\r\n".startsWith(take(2))) throw new Error("a chunk runs past its size");
    }
    complete = size === 0;
    trailers = takeFields();
  } else {
    const length = Number(headers["content-length"]?.[0] ?? rest.length);
    body = take(length);
    complete &&= body.length === length;
  }
  return { ...first, body: Buffer.from(body, "latin1"), trailers, interim, complete, rest };
}
