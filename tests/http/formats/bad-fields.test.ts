import { newRequest } from "../../../src/http/httptest";

const FORM = "application/x-www-form-urlencoded";

function post(type: string, body: string) {
  const r = newRequest("POST", "/", Buffer.from(body, "latin1"));
  r.header.set("Content-Type", type);
  return r;
}

const part = (rest: string) => `--B\r\nContent-Disposition: form-data${rest}\r\n`;
const beside = (rest: string) =>
  post(
    "multipart/form-data; boundary=B",
    `${part(rest)}${part('; name="title"\r\n\r\ngood')}--B--`,
  );
const labelled = (charset: string, bytes: string) =>
  beside(`; name="bad"\r\nContent-Type: text/plain; charset=${charset}\r\n\r\n${bytes}`);

describe.each<[string, () => any, RegExp]>([
  ["Latin-1 in a part", () => beside('; name="bad"\r\n\r\n\xe9'), /"bad" is not valid UTF-8/],
  ["Latin-1 labelled US-ASCII", () => labelled("US-ASCII", "\xe9"), /"bad" is not valid/],
  ["an unknown charset", () => labelled("klingon", "\xe9"), /klingon/],
  [
    "a file name in an unknown charset",
    () => beside("; name=bad; filename*=klingon''a\r\n\r\n\xe9"),
    /klingon/,
  ],
  ["Latin-1 in a urlencoded form", () => post(FORM, "bad=\xe9&title=good"), /"bad" is not valid/],
  [
    "half a Shift_JIS character",
    () => post(`${FORM}; charset=sjis`, "bad=%E9&title=good"),
    /"bad"/,
  ],
])("%s", (_name, make, cause) => {
  test("spoils only its own field, whose bytes can be had", async () => {
    const r = make();
    await expect(r.formValue("bad")).rejects.toThrow(cause);
    expect([await r.formValue("title"), await r.postFormValue("title")]).toEqual(["good", "good"]);
    expect([...new Uint8Array(await (await r.formFile("bad")).arrayBuffer())]).toEqual([0xe9]);
    expect(await r.formFile("title")).toBeUndefined();
  });

  test("is named by a read of the whole form", async () => {
    const r = make();
    await expect(r.parseMultipartForm()).rejects.toThrow(cause);
    expect(() => r.form).toThrow(cause);
    expect(await r.formValue("title")).toBe("good");
  });
});

test("a part with no name spoils only the fields that it might be", async () => {
  const r = beside("\r\n\r\nlost");
  expect(await r.formValue("title")).toBe("good");
  await expect(r.formValue("other")).rejects.toThrow("part 1 has no Content-Disposition");
  await expect(r.formFile("other")).rejects.toThrow("part 1 has no Content-Disposition");
});

test("UTF-8 that is labelled US-ASCII is read as UTF-8", async () => {
  expect(await labelled("us-ascii", "\xc3\xa9").formValue("bad")).toBe("é");
  expect(await post("text/plain; charset=ASCII", "\xc3\xa9").text()).toBe("é");
  expect(await post(`${FORM}; charset=us-ascii`, "a=%C3%A9").formValue("a")).toBe("é");
});

test("quoted-printable keeps what is no escape", async () => {
  const encoded = "a=\r\nb=\nc=C3=a9=4=%41=";
  const r = beside(`; name=q\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n${encoded}`);
  expect(await r.formValue("q")).toBe("abcé=4=%41=");
});

test("the copies of a form and a query are the caller's own", async () => {
  const r = post(FORM, "a=1").clone({ url: "/?b=2" });
  await r.parseForm();
  for (const copy of [r.form, r.postForm, r.url.query()]) copy.set("a", "changed");
  expect([r.form, r.postForm, r.url.query()].map(String)).toEqual(["a=1&b=2", "a=1", "b=2"]);
});
