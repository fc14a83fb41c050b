// A handler can read JSON or a form, up to a size limit. For a bad body, the
// read throws, and the client gets a 400, 413 or 415 that names the cause.
// `writeJSON` adds one check, for JSON that is too deep to be written back.
import * as http from "express-servemux";

export const addr = ":8080";

async function echoJSON(
  w: http.ResponseWriter,
  r: http.Request,
): Promise<void> {
  const value = await r.json();
  writeJSON(w, value);
}

async function echoForm(
  w: http.ResponseWriter,
  r: http.Request,
): Promise<void> {
  // parseForm ignores a body of any other type; parseMultipartForm refuses it.
  const type = r.header.get("Content-Type").toLowerCase();
  if (type.startsWith("application/x-www-form-urlencoded")) await r.parseForm();
  else await r.parseMultipartForm();

  const fields = new Map<string, unknown[]>();
  for (const [name, v] of r.multipartForm ?? r.postForm) {
    const values = fields.get(name) ?? [];
    values.push(typeof v === "string" ? v : { file: v.name, size: v.size });
    fields.set(name, values);
  }
  writeJSON(w, Object.fromEntries(fields));
}

function writeJSON(w: http.ResponseWriter, value: unknown): void {
  let text: string;
  try {
    text = JSON.stringify(value);
  } catch (thrown) {
    // JSON.parse reads deeper than JSON.stringify can write. Any other
    // throw is a fault in this program, and becomes a 500.
    if (!String(thrown).includes("call stack size")) throw thrown;
    http.error(w, "the JSON is nested too deeply", http.Status.BadRequest);
    return;
  }
  w.header().set("Content-Type", "application/json");
  w.write(text + "\n");
}

const mux = new http.ServeMux();
mux.use((next) => http.maxBytesHandler(next, 2 ** 20));
mux.handleFunc("POST /json", echoJSON);
mux.handleFunc("POST /form", echoForm);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl -i -d '{"a":[1,2]}' localhost:8080/json
//   curl -i -d name=gopher localhost:8080/form

// Now try: change `2 ** 20` to `8`. Both requests then get a 413, with a
// message that names the limit.
