// A case is a route table, the steps that each of its handlers runs, and requests to send.
import { createHash } from "node:crypto";
import { type RawResponse, send } from "../../support/raw";

export type Step = [name: string, ...args: any[]];

export interface CaseRequest {
  /** The method and the target. */
  line: string;
  proto?: string;
  host?: string;
  headers?: string[];
  body?: string;
  /** Leaves out `Connection: close`, and sees whether the connection serves another request. */
  keepAlive?: boolean;
  answer?: Answer;
}

export interface Case {
  name: string;
  patterns: string[];
  steps: Step[];
  requests: CaseRequest[];
  stripPrefix?: string;
  timeoutMs?: number;
  maxBytes?: number;
  /** Runs the steps for every request, with its path uncleaned. */
  withoutMux?: boolean;
  refused?: string[];
}

export type Answer = { status: number; headers?: Record<string, string[]> } & Record<string, any>;

/** A server that can be given any case: Go's, or ours. */
export interface Subject {
  port: number;
  /** Resolves to the patterns that were refused. */
  load(testCase: Case): Promise<string[]>;
  stop(): Promise<void>;
}

/** The case with the subject's own answers filled in. */
export async function run(subject: Subject, testCase: Case): Promise<Case> {
  const refused = await subject.load(testCase);
  const requests = await Promise.all(
    testCase.requests.map(async (request) => {
      const response = await send(subject.port, toWire(request));
      return { ...request, answer: toAnswer(request, response) };
    }),
  );
  return { ...testCase, requests, refused };
}

function toWire(request: CaseRequest): string {
  const { line, proto = "HTTP/1.1", host = "app.example", headers = [], body } = request;
  const lines = [`${line} ${proto}`, `Host: ${host}`, ...headers];
  if (body !== undefined && !headers.includes("Transfer-Encoding: chunked")) {
    lines.push(`Content-Length: ${Buffer.byteLength(body)}`);
  }
  if (!request.keepAlive) lines.push("Connection: close");
  const probe = "OPTIONS * HTTP/1.1\r\nHost: probe\r\nConnection: close\r\n\r\n";
  return `${lines.join("\r\n")}\r\n\r\n${body ?? ""}${request.keepAlive ? probe : ""}`;
}

function toAnswer(request: CaseRequest, response: RawResponse): Answer {
  const { status, body, trailers, interim, complete, rest } = response;
  if (status === 400 && response.headers["connection"]?.[0] === "close") return { status }; // a departure: its wording
  const headers = Object.entries(response.headers).filter(
    ([name]) => !["date", "connection", "keep-alive"].includes(name),
  );
  const answer: Answer = { status, headers: Object.fromEntries(headers) };
  if (body.length < 2000) answer.body = body.toString();
  else answer.bodyLength = body.length;
  if (interim.length > 0) answer.interim = interim;
  if (Object.keys(trailers).length > 0) answer.trailers = trailers;
  if (!complete) answer.cutShort = true;
  if (request.keepAlive) {
    answer.reason = response.reason;
    answer.digest = createHash("sha1").update(body).digest("base64").slice(0, 6);
    answer.next = rest.slice(0, 15);
  }
  return answer;
}
