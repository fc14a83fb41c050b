import { sniff } from "../../formats/sniff";
import { Header, listedIn, TRAILER_PREFIX } from "../header";
import { allowsBody } from "../status";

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
export function declaredLength({ fields }: Header): number | undefined {
  const declared = fields.first("Content-Length");
  return declared && /^\+?\d{1,18}$/.test(declared) ? Number(declared) : undefined;
}

/**
 * Adds Content-Type to a header that is about to be sent, and settles how the client will find
 * the end of the body: by Content-Length, by chunks, or by the connection closing.
 * Returns whether it is by chunks. Unless the handler named a coding, saying so is left to the wire.
 */
export function frame(header: Header, framing: Framing): boolean {
  const { status, isHead, canChunk, start, isWhole } = framing;
  const { fields, trailerFields } = header;
  const coding = fields.first("Transfer-Encoding");
  const announced = fields.first("Trailer");
  const hasLength = fields.first("Content-Length") !== undefined;
  let length = hasLength && (!coding || coding === "identity") ? declaredLength(header) : undefined;

  if (!allowsBody(status)) {
    length = undefined;
    if (status === 304) fields.remove("Content-Type");
  } else if (!coding) {
    // A HEAD handler that wrote nothing may have skipped the body, so its length is unknown.
    const isKnown = isWhole && !(isHead && start === "");
    const hasTrailers = Boolean(announced) || Boolean(trailerFields?.lines().length);
    if (isKnown && !hasLength && !hasTrailers) length = start.length;
    const hasType = fields.first("Content-Type") !== undefined;
    if (start !== "" && !hasType && !fields.first("Content-Encoding")) {
      fields.add("Content-Type", sniff(start));
    }
  }

  const sendsBody = allowsBody(status) && !isHead;
  const isChunked = sendsBody && canChunk && length === undefined && coding !== "identity";
  if (!isChunked) {
    if (coding !== undefined) fields.remove("Transfer-Encoding");
    // Node refuses to announce trailers that cannot follow.
    if (announced !== undefined) fields.remove("Trailer");
  } else if (coding !== undefined && coding !== "chunked") {
    fields.add("Transfer-Encoding", "chunked");
  }

  // Last, because Node misreads a non-ASCII Content-Disposition that comes after it.
  if (hasLength) fields.remove("Content-Length");
  if (length !== undefined) fields.add("Content-Length", String(length));
  return isChunked;
}

/** The trailers in the handler's header: those that `sent` announced, and the prefixed ones. */
export function trailersOf(header: Header, sent: Header): Header {
  const trailer = new Header();
  const announced = listedIn(sent, "Trailer").map((name) => name.toLowerCase());
  if (announced.length === 0 && !header.trailerFields) return trailer;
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
