// A request's body as text, JSON or a form.
import { BodyError } from "../../formats/body-error";
import { decodeText } from "../../formats/charset";
import type { Form } from "../../formats/form";
import { mediaType, parameter } from "../../formats/media-type";
import { boundaryOf, parseParts, PartFinder } from "../../formats/multipart";
import { parseUrlencoded } from "../../formats/urlencoded";
import type { Header } from "../header";
import type { Body, Parsed } from "./body";

export const MAX_BUFFERED_BYTES = 10 * 2 ** 20;
const MAX_MULTIPART_BYTES = 32 * 2 ** 20;

// Each of these begins its read before its first await, so that the handler's return cannot stop it.

export async function readText(body: Body, header: Header): Promise<string> {
  const charset = parameter(contentType(body.parsed?.header ?? header), "charset");
  return decodeText(await body.bytes(MAX_BUFFERED_BYTES), charset);
}

export async function readJSON(body: Body, header: Header): Promise<unknown> {
  const parsed = body.parsed?.json;
  if (parsed !== undefined) return parsed;
  const text = await readText(body, header);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const fault = text.trim() === "" ? "it is empty" : (cause as SyntaxError).message;
    throw new BodyError(400, `request body is not valid JSON: ${fault}`);
  }
}

export function readUrlencoded(body: Body, header: Header, maxFields: number): Promise<Form> {
  return readForm(body, "urlencoded", async ({ header: own = header, form }) => {
    const charset = parameter(contentType(own), "charset");
    return form?.() ?? parseUrlencoded(await body.bytes(MAX_BUFFERED_BYTES), maxFields, charset);
  });
}

export function readMultipart(body: Body, header: Header, maxParts: number): Promise<Form> {
  return readForm(body, "multipart", async ({ header: own = header, form }) => {
    const type = contentType(own);
    const finder = new PartFinder(boundaryOf(type), maxParts);
    if (form) return form();
    const bytes = await body.bytes(MAX_MULTIPART_BYTES, (chunk) => finder.scan(chunk));
    return parseParts(finder.parts(bytes), parameter(type, "charset"));
  });
}

async function readForm(
  body: Body,
  kind: "urlencoded" | "multipart",
  read: (parsed: Partial<Parsed>) => Promise<Form>,
): Promise<Form> {
  const { forms } = body;
  if (forms[kind]) return forms[kind];
  forms.isPending = true;
  try {
    const form = await read(body.parsed ?? {});
    return (forms[kind] ??= form);
  } finally {
    forms.isPending = false;
  }
}

export function hasType(header: Header, type: string): boolean {
  return mediaType(header.get("Content-Type")) === type;
}

/** The type of a body that is about to be parsed, and so must not be compressed. */
function contentType(header: Header): string {
  const coding = header.get("Content-Encoding");
  if (coding !== "" && coding.toLowerCase() !== "identity") {
    const fault = `unsupported Content-Encoding ${JSON.stringify(coding)}`;
    throw new BodyError(415, `${fault}; send the body uncompressed`);
  }
  return header.get("Content-Type");
}
