import type { IncomingMessage } from "node:http";
import { type Handler, HandlerFunc } from "../core/handler";
import { parseTarget } from "../formats/url";

const MAX_HEADER_LINES = 500;
const MAX_TARGET_BYTES = 64 * 1024;

const TOO_MANY_LINES = refusal(431, "431 Request Header Fields Too Large");
const TOO_LONG = refusal(414, `414 Request URI Too Long: the limit is ${MAX_TARGET_BYTES} bytes`);
const UNKNOWN_CODING = refusal(501, "Unsupported transfer encoding");
const NOTHING = HandlerFunc(() => undefined);

/** The handler for a request that the server answers by itself, ahead of all middleware. */
export function refusalOf(req: IncomingMessage): Handler | undefined {
  const { url = "", headers } = req;
  if (req.rawHeaders.length > 2 * MAX_HEADER_LINES) return TOO_MANY_LINES;
  if (url.length > MAX_TARGET_BYTES) return TOO_LONG;
  const coding = headers["transfer-encoding"];
  if (coding !== undefined && coding.toLowerCase() !== "chunked") return UNKNOWN_CODING;
  if (url.startsWith("/")) return undefined;
  try {
    parseTarget(url);
    return url === "*" && req.method === "OPTIONS" ? NOTHING : undefined;
  } catch {
    return NOTHING; // the crossing says what is wrong, and does not get as far as a handler
  }
}

function refusal(status: number, text: string): Handler {
  return HandlerFunc((w) => {
    w.header().set("Content-Type", "text/plain; charset=utf-8");
    w.header().set("Connection", "close");
    w.writeHeader(status);
    w.write(text);
  });
}
