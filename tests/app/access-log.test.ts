import { HandlerFunc } from "../../src";
import { accessLog } from "../../src/app/access-log";
import { ask } from "../support/raw";
import { serve } from "../support/serve";

test.each<[string, HandlerFunc, string]>([
  ["GET /a?secret=1", (w) => w.write("é"), "GET /a 200 2B"],
  ["GET /%0AGET%20/forged", (w) => w.writeHeader(204), "GET /%0AGET%20/forged 204 0B"],
  ["HEAD /", (w) => w.write("unsent"), "HEAD / 200 0B"],
  ["POST /", async (w, r) => void (await r.json()), "POST / 400 0B"],
  ["GET /", () => Promise.reject(new Error("boom")), "GET / 500 0B"],
  ["GET /", (w) => w.write(null as any), "GET / 500 0B"],
  ["GET /", (w) => Promise.reject(w.write("x".repeat(2049))), "GET / 200 2049B"],
])("%s", async (request, f, expected) => {
  const lines: string[] = [];
  await ask((await serve(accessLog((line) => lines.push(line))(HandlerFunc(f)))).port, request);
  expect(lines.map((line) => line.replace(/ \d+\.\dms$/, " TIME"))).toEqual([`${expected} TIME`]);
});
