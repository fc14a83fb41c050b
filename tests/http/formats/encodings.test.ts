import { newRequest } from "../../../src/http/httptest";

const FORM = "application/x-www-form-urlencoded";
const latin1 = (text: string) => Buffer.from(text, "latin1");
const utf16 = (text: string) => Buffer.from(text, "utf16le");

function post(type: string, body: string | Buffer) {
  const r = newRequest("POST", "/", body);
  r.header.set("Content-Type", type);
  return r;
}

function multipart(head: string, content: Buffer) {
  const lead = latin1(`--B\r\nContent-Disposition: form-data; name="a"${head}\r\n\r\n`);
  return post(
    "MULTIPART/form-data; boundary=B",
    Buffer.concat([lead, content, latin1("\r\n--B--")]),
  );
}

describe.each<[string, string, (text: string) => Buffer]>([
  ["UTF-8", "", (text) => Buffer.from(text)],
  ["UTF-8 with a mark", "", (text) => Buffer.from("\ufeff" + text)],
  ["UTF-16LE with a mark", "", (text) => utf16("\ufeff" + text)],
  ["UTF-16BE with a mark", "", (text) => utf16("\ufeff" + text).swap16()],
  ["a mark that overrules the charset", "; charset=latin1", (text) => utf16("\ufeff" + text)],
  ["declared UTF-16", "; charset=utf-16le", utf16],
  [
    "declared windows-1252",
    '; CHARSET="Windows-1252"',
    (text) => latin1(text.replace("€", "\x80")),
  ],
])("%s", (_name, charset, encode) => {
  test("as text, JSON, a form and a multipart field", async () => {
    expect(await post("text/plain" + charset, encode("é €")).text()).toBe("é €");
    expect(await post("Application/JSON" + charset, encode('["é €"]')).json()).toEqual(["é €"]);
    expect(await post(FORM.toUpperCase() + charset, encode("a=é+€")).formValue("a")).toBe("é €");
    const field = multipart(`\r\nContent-Type: text/plain${charset}`, encode("é €"));
    expect(await field.formValue("a")).toBe("é €");
  });
});

test("a multi-byte legacy charset", async () => {
  expect(await post(`${FORM}; charset=shift_jis`, "a=%93%FA%96%7B").formValue("a")).toBe("日本");
  const field = multipart("\r\nContent-Type: text/plain; charset=shift_jis", latin1("\x93\xfa"));
  expect(await field.formValue("a")).toBe("日");
});

test.each<[string, Buffer, number, RegExp]>([
  ["", latin1("a=\xe9"), 400, /not valid UTF-8/],
  ["", utf16("a=1"), 400, /UTF-16 without a byte-order mark/],
  ["", latin1("\xff\xfea"), 400, /not valid UTF-16LE/],
  ["", latin1("\xff\xfe\0\0a\0\0\0"), 415, /utf-32le/],
  ["; charset=klingon", latin1("a=1"), 415, /unsupported charset "klingon"/],
])("unreadable text names its cause (%#)", async (charset, bytes, status, cause) => {
  const fault = { name: "BodyError", status, message: expect.stringMatching(cause) };
  await expect(post("text/plain" + charset, bytes).text()).rejects.toMatchObject(fault);
  await expect(post(FORM + charset, bytes).parseForm()).rejects.toMatchObject(fault);
  const field = multipart(`\r\nContent-Type: text/plain${charset}`, bytes);
  await expect(field.parseMultipartForm()).rejects.toMatchObject(fault);
});

test("a compressed body is refused as text, and available as bytes", async () => {
  const r = post("application/json", "zipped");
  r.header.set("Content-Encoding", "gzip");
  await expect(r.json()).rejects.toMatchObject({
    status: 415,
    message: expect.stringContaining("gzip"),
  });
  expect((await r.bytes()).toString()).toBe("zipped");
});

test.each([
  ['; filename="r\xc3\xa9sum\xc3\xa9.txt"', "résumé.txt"],
  ['; filename="r\xe9sum\xe9.txt"', "résumé.txt"],
  ["; filename=x; filename*=utf-8''%E6%97%A5.txt", "日.txt"],
  ['; filename="../../etc/a.txt"', "a.txt"],
])("the file name in %j is %s", async (head, name) => {
  const content = latin1("\xff\0\r\n--b");
  const file = await multipart(head, content).formFile("a");
  expect(file?.name).toBe(name);
  expect(Buffer.from(await file!.arrayBuffer())).toEqual(content);
});

test("empty JSON says that it is empty", async () => {
  await expect(post("application/json", "").json()).rejects.toThrow("it is empty");
});
