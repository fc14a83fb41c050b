import { type Handler, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = ":8080";

// Nothing here checks for a bad body: it throws, and the client gets a 400, 413 or 415.
export function withMux(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("POST /json", async (w, r) => writeJSON(w, await r.json()));
  mux.handleFunc("POST /form", echoForm);
  return mux;
}

async function echoForm(w: ResponseWriter, r: Request): Promise<void> {
  // parseForm ignores a body of any other type, but parseMultipartForm refuses it.
  const isUrlencoded = /^application\/x-www-form-urlencoded/i.test(r.header.get("Content-Type"));
  await (isUrlencoded ? r.parseForm() : r.parseMultipartForm());

  const fields = new Map<string, unknown[]>();
  for (const [name, value] of r.multipartForm ?? r.postForm) {
    const values = fields.get(name) ?? [];
    values.push(typeof value === "string" ? value : { file: value.name, size: value.size });
    fields.set(name, values);
  }
  writeJSON(w, Object.fromEntries(fields));
}

function writeJSON(w: ResponseWriter, value: unknown): void {
  w.header().set("Content-Type", "application/json");
  w.write(JSON.stringify(value) + "\n");
}
