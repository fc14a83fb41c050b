import { Header, listedIn, TRAILER_PREFIX } from "../header";
import { sniff } from "./sniff";
import { allowsBody } from "./status";

export interface Framing {
  status: number;
  isHead: boolean;
  /** False for an HTTP/1.0 client. */
  canChunk: boolean;
  /** The first bytes of the body. */
  start: string;
  /** Whether `start` is the whole body. */
  isWhole: boolean;
}

/** The Content-Length that a handler has set, if it is a valid one. */
export function declaredLength(header: Header): number | undefined {
  const declared = header.get("Content-Length");
  return /^\+?\d{1,18}$/.test(declared) ? Number(declared) : undefined;
}

/**
 * Adds Content-Type to a header that is about to be sent, and settles how the client will find
 * the end of the body: by Content-Length, by chunks, or by the connection closing.
 */
export function frame(header: Header, framing: Framing): void {
  const { status, isHead, canChunk, start, isWhole } = framing;
  const coding = header.get("Transfer-Encoding");
  const hasTrailers = takeTrailerFields(header) || header.get("Trailer") !== "";
  let length = coding === "" || coding === "identity" ? declaredLength(header) : undefined;

  if (!allowsBody(status)) {
    length = undefined;
    if (status === 304) header.del("Content-Type");
  } else if (coding === "") {
    // A HEAD handler that wrote nothing may have skipped the body, so its length is unknown.
    const isKnown = isWhole && !(isHead && start === "");
    if (isKnown && !hasTrailers && !header.has("Content-Length")) length = start.length;
    if (start !== "" && !header.has("Content-Type") && header.get("Content-Encoding") === "") {
      header.set("Content-Type", sniff(start));
    }
  }

  const sendsBody = allowsBody(status) && !isHead;
  const isChunked = sendsBody && canChunk && length === undefined && coding !== "identity";
  if (!isChunked || coding === "chunked") header.del("Transfer-Encoding");
  if (isChunked) header.add("Transfer-Encoding", "chunked");
  else header.del("Trailer"); // Node refuses to announce trailers that cannot follow

  // Last, because Node misreads a non-ASCII Content-Disposition that comes after it.
  header.del("Content-Length");
  if (length !== undefined) header.set("Content-Length", String(length));
}

/** The trailers in the handler's header: those that `sent` announced, and the prefixed ones. */
export function trailersOf(header: Header, sent: Header): Header {
  const trailer = new Header();
  const announced = listedIn(sent, "Trailer").map((name) => name.toLowerCase());
  for (const [name, values] of header) {
    const isPrefixed = name.startsWith(TRAILER_PREFIX);
    if (!isPrefixed && (!announced.includes(name.toLowerCase()) || NOT_A_TRAILER.test(name))) {
      continue;
    }
    for (const value of values) trailer.add(name.replace(TRAILER_PREFIX, ""), value);
  }
  return trailer;
}

// RFC 9110, section 6.5.1: fields that frame, route, authenticate or describe the content.
const NOT_A_TRAILER =
  /^(authorization|cache-control|connection|content-(encoding|length|range|type)|expect|host|if-.*|keep-alive|max-forwards|pragma|proxy-(authenticate|authorization|connection)|range|realm|te|trailer|transfer-encoding|www-authenticate)$/i;

/** Removes the `Trailer:Name` fields, and tells whether there were any. */
export function takeTrailerFields(header: Header): boolean {
  const lines = header.fields.lines();
  const names = lines.filter((text, i) => i % 2 === 0 && text.startsWith(TRAILER_PREFIX));
  for (const name of names) header.del(name);
  return names.length > 0;
}
