// A request's body as text, JSON or a form.
import { BodyError } from "../formats/body-error";
import { decodeText } from "../formats/charset";
import type { Form } from "../formats/form";
import { mediaType, parameter } from "../formats/media-type";
import { boundaryOf, parseParts, PartFinder } from "../formats/multipart";
import { parseUrlencoded } from "../formats/urlencoded";
import type { Body } from "./body";
import type { Header } from "./header";

export const MAX_BUFFERED_BYTES = 10 * 2 ** 20;
const MAX_MULTIPART_BYTES = 32 * 2 ** 20;

export interface Forms {
  urlencoded?: Form;
  multipart?: Form;
}

const parsedForms = new WeakMap<Body, Forms>();

/** The forms that have been parsed from `body` so far. */
export function formsOf(body: Body): Forms {
  const forms = parsedForms.get(body) ?? {};
  parsedForms.set(body, forms);
  return forms;
}

export async function readText(body: Body, header: Header): Promise<string> {
  const charset = parameter(contentType(body, header), "charset");
  return decodeText(await body.bytes(MAX_BUFFERED_BYTES), charset);
}

export async function readJSON(body: Body, header: Header): Promise<unknown> {
  const parsed = body.source.parsed?.json;
  if (parsed !== undefined) {
    body.checkSize(body.length);
    return parsed;
  }
  const text = await readText(body, header);
  try {
    return JSON.parse(text);
  } catch (cause) {
    const fault = text.trim() === "" ? "it is empty" : (cause as SyntaxError).message;
    throw new BodyError(400, `request body is not valid JSON: ${fault}`);
  }
}

export async function readUrlencoded(body: Body, header: Header, maxFields: number): Promise<Form> {
  const forms = formsOf(body);
  if (forms.urlencoded) return forms.urlencoded;
  const charset = parameter(contentType(body, header), "charset");
  const parsed = await parsedForm(body);
  if (parsed) return (forms.urlencoded ??= parsed);
  const bytes = await body.bytes(MAX_BUFFERED_BYTES);
  return (forms.urlencoded ??= parseUrlencoded(bytes, charset, maxFields));
}

export async function readMultipart(body: Body, header: Header, maxParts: number): Promise<Form> {
  const forms = formsOf(body);
  if (forms.multipart) return forms.multipart;
  const type = contentType(body, header);
  const finder = new PartFinder(boundaryOf(type), maxParts);
  const parsed = await parsedForm(body);
  if (parsed) return (forms.multipart ??= parsed);
  const bytes = await body.bytes(MAX_MULTIPART_BYTES, (chunk) => finder.scan(chunk));
  return (forms.multipart ??= parseParts(finder.parts(bytes), parameter(type, "charset")));
}

export function hasType(header: Header, type: string): boolean {
  return mediaType(header.get("Content-Type")) === type;
}

/** The form that a parser of the host has made of the body, if one has. */
function parsedForm(body: Body): Promise<Form> | undefined {
  const form = body.source.parsed?.form;
  if (form) body.checkSize(body.length);
  return form?.();
}

/** The type of a body that is about to be parsed, and so must not be compressed. */
function contentType(body: Body, sent: Header): string {
  const header = body.source.parsed?.header ?? sent;
  const coding = header.get("Content-Encoding");
  if (coding !== "" && coding.toLowerCase() !== "identity") {
    const fault = `unsupported Content-Encoding ${JSON.stringify(coding)}`;
    throw new BodyError(415, `${fault}; send the body uncompressed`);
  }
  return header.get("Content-Type");
}
