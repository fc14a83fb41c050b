import fc from "fast-check";
import { Readable } from "node:stream";
import { newRequest } from "../../../src/http/httptest";

const part = (content: string) =>
  `--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n${content}\r\n`;

function post(body: string | Readable, type = "multipart/form-data; boundary=B") {
  const r = newRequest("POST", "/", body);
  r.header.set("Content-Type", type);
  return r;
}

test("where the network splits a body makes no difference", async () => {
  const values = ["", "x".repeat(600), "\n--B\r\n", "--Bx\r\n--B--x", "y".repeat(505), "z"];
  const body = values.map(part).join("") + "--B--\r\n";
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 700 }), async (size) => {
      const r = post(Readable.from(body.match(new RegExp(`.{1,${size}}`, "gs"))!));
      await r.parseMultipartForm();
      expect(r.postForm.getAll("a")).toEqual(values);
    }),
    { seed: 1, examples: [[1], [2], [3]] },
  );
});

test("1,000 parts are allowed, and the limit is adjustable", async () => {
  const parts = (count: number) => post(part("x").repeat(count) + "--B--");
  await expect(parts(1000).formValue("a")).resolves.toBe("x");
  await expect(parts(1001).formValue("a")).rejects.toMatchObject({ status: 413 });
  await expect(parts(3).parseMultipartForm({ maxParts: 2 })).rejects.toThrow("more than 2 parts");

  const raised = parts(1001);
  await raised.parseMultipartForm({ maxParts: 2000 });
  expect(await raised.formValue("a")).toBe("x");
});

test("parses that overlap share one read", async () => {
  const r = post(part("x") + "--B--");
  expect(await Promise.all([r.formValue("a"), r.postFormValue("a"), r.formFile("a")])).toEqual([
    "x",
    "x",
    undefined,
  ]);
});

test.each([
  [part("x"), undefined, 400, "before the closing boundary"],
  ["--B\r\nX: 1\r\n\r\nx\r\n--B--", undefined, 400, "part 1 has no Content-Disposition"],
  ["--B\r\nX: 1\r\n--B--", undefined, 400, "header of part 1 has no end"],
  ["", "multipart/form-data", 400, "names no boundary"],
  ["", "text/plain", 415, "not multipart/form-data"],
])("a malformed form is refused (%#)", async (body, type, status, cause) => {
  await expect(post(body, type).parseMultipartForm()).rejects.toMatchObject({
    status,
    message: expect.stringContaining(cause),
  });
});
