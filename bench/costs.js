// What one awkward request costs, at a tenth of its size and whole.
import assert from "node:assert/strict";
import net from "node:net";
import { text } from "node:stream/consumers";
import { HEAP, here, median, NODE, printTable, start } from "./harness.js";

// The limits of deploy/stack.yml. Node enforces the heap's, and `measure` checks the whole.
const SERVER = [NODE, ...HEAP, here("servers/costs.js")];
const MAX_MIB = 256;
const FORM = "application/x-www-form-urlencoded";

const head = (line, ...fields) =>
  [`${line} HTTP/1.1`, "Host: a", "Connection: close", ...fields, "\r\n"].join("\r\n");
const post = (path, type, body) =>
  head(`POST ${path}`, `Content-Type: ${type}`, `Content-Length: ${Buffer.byteLength(body)}`) +
  body;
const fill = (piece, bytes) => piece.repeat(bytes / Buffer.byteLength(piece));
const list = (length, item, separator) => Array.from({ length }, (_, i) => item(i)).join(separator);

/** Its whole size, the request for a size, and the status that it gets. */
const INPUTS = {
  "A quoted-printable part, 30 MB": [
    30e6,
    (size) => {
      const fields =
        'Content-Disposition: form-data; name="a"\r\nContent-Transfer-Encoding: quoted-printable';
      return post(
        "/form",
        "multipart/form-data; boundary=B",
        `--B\r\n${fields}\r\n\r\n${fill("=41", size)}\r\n--B--`,
      );
    },
  ],
  "A form of `+`, 10 MB": [10e6, (size) => post("/form", FORM, `a=${fill("+", size)}`)],
  "A form of escaped Japanese, 10 MB": [
    10e6,
    (size) => post("/form", FORM, `a=${fill("%E6%97%A5", size)}`),
  ],
  "A form of raw Japanese, 10 MB": [10e6, (size) => post("/form", FORM, `a=${fill("日", size)}`)],
  "`formValue` for each of 10,000 fields": [
    10_000,
    (count) =>
      post(
        "/each",
        FORM,
        list(count, (i) => `f${i}=1`, "&"),
      ),
  ],
  "A body in chunks of one byte, 1 MB": [
    1e6,
    (size) =>
      `${head("POST /bytes", "Transfer-Encoding: chunked")}${"1\r\nx\r\n".repeat(size)}0\r\n\r\n`,
  ],
  "A path of `\\|`, 64 kB": [64_000, (size) => head(`GET /path/${fill("|", size)}`)],
  "A path of `\\|`, 1 MB, refused": [1e6, (size) => head(`GET /path/${fill("|", size)}`), 414],
};

function send({ url }, request) {
  const socket = net.connect(new URL(url).port, "127.0.0.1");
  socket.write(request);
  return text(socket);
}

/** A new process each time, so that its peak is this request's. */
async function measure(request, status) {
  const server = await start(SERVER, {});
  await send(server, post("/form", FORM, "a=1"));
  await send(server, head("GET /stall"));
  const [before, began] = [server.residentMiB(), performance.now()];
  const answer = await send(server, request);
  const [ms, mib] = [performance.now() - began, server.peakMiB() - before];
  assert.match(answer, new RegExp(`^HTTP/1.1 ${status}`));
  assert(server.peakMiB() < MAX_MIB, `the server took more than ${MAX_MIB} MiB`);
  const stall = Number((await send(server, head("GET /stall"))).split("\n").at(-1));
  server.stop();
  return [ms, stall, mib];
}

export async function costs() {
  const rows = [];
  for (const [name, [size, requestOf, status = 200]] of Object.entries(INPUTS)) {
    const row = [name];
    for (const request of [size / 10, size].map((part) => Buffer.from(requestOf(part)))) {
      const runs = [];
      for (let i = 0; i < 3; i++) runs.push(await measure(request, status));
      row.push([0, 1, 2].map((i) => median(runs.map((run) => run[i])).toFixed(0)).join(" · "));
    }
    rows.push(row);
  }
  printTable("One request: ms to answer · longest stall in ms · MiB added", [
    ["Request", "1×", "10×"],
    ...rows,
  ]);

  const server = await start([NODE, here("servers/costs.js")], {});
  const compared = [];
  for (const piece of ["a", "+", "%E6%97%A5", "日", "%"]) {
    const answer = await send(server, post("/compare", FORM, `a=${fill(piece, 10e6)}`));
    compared.push([`\`${piece}\``, ...answer.split("\n").at(-1).split(" ")]);
  }
  server.stop();
  printTable("Decoding a form of 10 MB, in ms", [
    ["Made of", "servemux", "URLSearchParams"],
    ...compared,
  ]);
}
