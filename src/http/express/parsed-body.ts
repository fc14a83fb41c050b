// A body that Express middleware has read, made readable again from what it left on `req`.
import { openAsBlob } from "node:fs";
import type { IncomingMessage } from "node:http";
import { Readable } from "node:stream";
import { Header } from "../core/header";
import type { BodySource, Parsed } from "../core/internal/body";
import { Form } from "../formats/form";
import { mediaType } from "../formats/media-type";

interface MulterFile {
  fieldname: string;
  originalname: string;
  mimetype: string;
  size?: number;
  buffer?: Uint8Array<ArrayBuffer>;
  path?: string;
}

type ParsedRequest = IncomingMessage & { body?: unknown; file?: MulterFile; files?: object };

type Known = Partial<Parsed> & Pick<Parsed, "header">;

const FORM = "application/x-www-form-urlencoded";

export function parsedBody(req: ParsedRequest): BodySource {
  const { body } = req;
  if (body === undefined) throw unavailable();
  const sentType = req.headers["content-type"] ?? "";
  const type = mediaType(sentType);
  // The parser has undone any compression and, unless it is express.raw(), the charset.
  const header = new Header();
  const isTyped = Buffer.isBuffer(body) || type === "multipart/form-data";
  header.set("Content-Type", isTyped ? sentType : type);

  if (Buffer.isBuffer(body) || isText(req, type)) return sourceOf({ header }, () => body as Buffer);
  const form = (): Promise<Form> => formOf(req);
  const size = (): number => sizeOfForm(req);
  if (type === "multipart/form-data") {
    return sourceOf({ header, form, size }, () => {
      throw unavailable();
    });
  }
  if (type !== FORM) return sourceOf({ header, json: body, form }, () => JSON.stringify(body));
  return sourceOf({ header, json: body, form, size }, () =>
    new URLSearchParams(formPairs(body, "")).toString(),
  );
}

function sourceOf(parsed: Known, content: () => Buffer | string): BodySource {
  let stream: Readable | undefined;
  return {
    parsed: { size: () => Buffer.byteLength(content()), ...parsed },
    get stream() {
      return (stream ??= Readable.from([Buffer.from(content())]));
    },
  };
}

/** A string is the work of express.text(), or a JSON string from express.json({ strict: false }). */
function isText({ body, headers }: ParsedRequest, type: string): boolean {
  if (typeof body !== "string") return false;
  if (!type.endsWith("json")) return true;
  const length = headers["content-encoding"] ? NaN : Number(headers["content-length"]);
  if (length === Buffer.byteLength(body)) return true;
  if (length === Buffer.byteLength(JSON.stringify(body))) return false;
  try {
    JSON.parse(body);
    return true;
  } catch {
    return false;
  }
}

function uploadsOf({ file, files = [] }: ParsedRequest): MulterFile[] {
  return [file ?? [], ...(Object.values(files) as MulterFile[][])].flat();
}

/** Without escapes and boundaries, which the client may have written more briefly. */
function sizeOfForm(req: ParsedRequest): number {
  const text = formPairs(req.body, "").flat().join("");
  return uploadsOf(req).reduce((sum, { size = 0 }) => sum + size, Buffer.byteLength(text));
}

async function formOf(req: ParsedRequest): Promise<Form> {
  const entries: [string, string | File][] = formPairs(req.body, "");
  for (const upload of uploadsOf(req)) {
    const content = upload.buffer ?? (upload.path && (await openAsBlob(upload.path)));
    if (!content) continue; // it has gone to a store that only the middleware knows
    const { fieldname, originalname, mimetype } = upload;
    entries.push([fieldname, new File([content], originalname, { type: mimetype })]);
  }
  return new Form(entries.map(([name, value]) => ({ name, read: () => value })));
}

/** Flattens what a parser made of `a=1&a=2&b[c]=3`. */
function formPairs(value: unknown, name: string): [string, string][] {
  if (typeof value !== "object" || value === null) return [[name, String(value)]];
  return Object.entries(value).flatMap(([key, item]: [string, unknown]) => {
    if (Array.isArray(value) && typeof item !== "object") return formPairs(item, name);
    return formPairs(item, name === "" ? key : `${name}[${key}]`);
  });
}

function unavailable(): Error {
  return new Error("earlier Express middleware has read the body; see r.express.req for it");
}
