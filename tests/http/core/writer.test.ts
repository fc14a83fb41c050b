import request from "supertest";
import { detectContentType, statusText } from "../../../src";
import { ask, head, send } from "../../support/raw";
import { serve } from "../../support/serve";

test.each([10, 5000])("a buffer of %i bytes can be reused after write", async (size) => {
  const { port } = await serve((w) => {
    const buffer = Buffer.alloc(size, "a");
    w.write(buffer);
    w.write(buffer.fill("b"));
  });
  expect((await ask(port, "GET /")).body.toString()).toBe("a".repeat(size) + "b".repeat(size));
});

test("a streamed buffer arrives intact, also at middleware that keeps each chunk", async () => {
  const kept: Buffer[] = [];
  const letters = [..."abcdefgh"];
  const { port } = await serve(async (w, r) => {
    if (r.url.path === "/kept") {
      const res: any = r.express.res;
      const write = res.write.bind(res);
      res.write = (chunk, ...rest) => kept.push(chunk) && write(chunk, ...rest);
    }
    const buffer = Buffer.alloc(5000);
    for (const [i, letter] of letters.entries()) {
      w.write(buffer.fill(letter));
      if (i % 2) await w.flush();
    }
  });
  const whole = letters.map((letter) => letter.repeat(5000)).join("");
  expect((await ask(port, "GET /")).body.toString()).toBe(whole);
  await ask(port, "GET /kept");
  expect(kept.join("")).toBe(whole);
});

test.each([
  ["short", "a", /wrote 1 bytes of Content-Length: 3/],
  ["long", "abcd", /past Content-Length: 3/],
])("a body too %s for its length closes the connection", async (_name, body, complaint) => {
  const { port, logs } = await serve((w, r) => {
    if (r.url.path === "/broken") w.header().set("Content-Length", "3");
    w.write(r.url.path === "/broken" ? body : "next");
  });
  const response = await send(port, head("GET /broken") + head("GET /next"));
  expect([response.complete, response.rest]).toEqual([false, ""]);
  expect(logs).toEqual([expect.stringMatching(complaint)]);
});

test.each<[string, (w) => void, RegExp]>([
  ["status", (w) => w.writeHeader(42), /100 to 999; got 42/],
  ["chunk", (w) => w.write({}), /string or a Uint8Array; got object/],
])("a bad %s is a 500 whose log names it", async (_name, handler, cause) => {
  const { url, logs } = await serve(handler);
  await request(url).get("/").expect(500);
  expect(logs).toEqual([expect.stringMatching(cause)]);
});

test("detectContentType and statusText", () => {
  expect(detectContentType(new Uint8Array([0x1f, 0x8b, 8]))).toBe("application/x-gzip");
  expect(detectContentType(new Uint8Array())).toBe("text/plain; charset=utf-8");
  expect([404, 413, 299].map(statusText)).toEqual(["Not Found", "Request Entity Too Large", ""]);
});

test.each([false, true])("a file name keeps its letters (headers on res: %s)", async (isShared) => {
  const { port } = await serve((w, r) => {
    if (isShared) void r.express;
    w.header().set("Content-Disposition", "attachment; filename=日à");
    w.write("a");
  });
  const { headers } = await ask(port, "GET /");
  expect(headers["content-disposition"]).toEqual(["attachment; filename=日à"]);
});
