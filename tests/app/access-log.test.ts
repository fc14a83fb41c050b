import createError from "http-errors";
import { once } from "node:events";
import { HandlerFunc } from "../../src";
import { accessLog } from "../../src/app/access-log";
import { ask, connect, head } from "../support/raw";
import { serve, until } from "../support/serve";

async function logged(f: HandlerFunc) {
  const lines: string[] = [];
  const { port } = await serve(accessLog((line) => lines.push(line))(HandlerFunc(f)));
  return { port, lines };
}

test.each<[string, HandlerFunc, string]>([
  ["GET /a?secret=1", (w) => w.write("é"), "GET /a 200 2B"],
  ["GET /%0AGET%20/forged", (w) => w.writeHeader(204), "GET /%0AGET%20/forged 204 0B"],
  ["HEAD /", (w) => w.write("unsent"), "HEAD / 200 0B"],
  ["POST /", async (w, r) => void (await r.json()), "POST / 400 0B"],
  ["GET /", () => Promise.reject(new Error("boom")), "GET / 500 0B"],
  ["GET /", (w) => w.write(null as any), "GET / 500 0B"],
  ["GET /", (w) => Promise.reject(w.write("x".repeat(2049))), "GET / 200 2049B"],
  ["GET /", (w) => Promise.reject(w.write("x".repeat(2048))), "GET / 500 0B"],
  ["GET /", (w) => w.flush().then(() => Promise.reject(w.write("x"))), "GET / 200 1B"],
  ["GET /", () => Promise.reject(createError(401)), "GET / 401 0B"],
  ["GET /", (w) => Promise.reject([w.writeHeader(201), createError(503)][1]), "GET / 503 0B"],
  ["GET /", () => Promise.reject({ status: 404 }), "GET / 500 0B"],
])("%s (%#)", async (request, f, expected) => {
  const { port, lines } = await logged(f);
  const { status } = await ask(port, request);
  await until(() => lines.length);
  expect(lines.map((line) => line.replace(/ \d+\.\dms$/, " TIME"))).toEqual([`${expected} TIME`]);
  expect(lines[0]).toContain(` ${status} `);
});

test("a request whose client has left still gets its line", async () => {
  const { port, lines } = await logged(async (w, r) => {
    const { signal } = r.context();
    client.socket.destroy();
    await once(signal, "abort");
    signal.throwIfAborted();
  });
  const client = connect(port);
  client.socket.write(head("GET /left"));
  await until(() => lines.length);
  expect(lines).toEqual([expect.stringMatching(/^GET \/left 500 0B /)]);
});
