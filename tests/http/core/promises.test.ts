// A forgotten await is a log line, never an exit. Only a process of its own can show the second half.
import { HandlerFunc, maxBytesHandler } from "../../../src";
import { runProgram } from "../../support/program";
import { ask, connect, head } from "../../support/raw";
import { gate, serve, until } from "../../support/serve";

const FORM = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data; boundary=B";
const BAD_FORM = `${FORM}; charset=unheard-of`;

/** A call that fails for the body "{", and the type to send that with. */
const SLIPS: [string, string?][] = [
  ["r.json()"],
  ["r.json().then(String)"],
  ["r.json().finally(String)"],
  ["r.text()", BAD_FORM],
  ["http.maxBytesHandler(http.HandlerFunc(() => void [r.bytes(), r.bytes()]), 0).serveHTTP(w, r)"],
  ["r.parseForm()", BAD_FORM],
  ["r.parseForm({ maxFields: -1 })"],
  ["r.parseMultipartForm()", MULTIPART],
  ["r.formValue('a')", BAD_FORM],
  ["r.postFormValue('a')", BAD_FORM],
  ["r.formFile('a')", MULTIPART],
  ["setTimeout(() => r.json())"],
  ["setTimeout(() => w.flush())"],
  ["http.copy(w, r, 7)"],
  ["http.copy(w, r, require('node:fs').createReadStream(process.execPath))"],
  ["http.serveContent(w, r, 'a', new Date(), 7)"],
  ["http.serveFile(w, r, process.execPath)"],
  ["http.serveFile(w, r, new URL('http://a.example'))"],
];

test("each promise that nobody takes is logged once, with the hint", async () => {
  const run = runProgram(`
    const logged = {};
    for (const [slip, type = "text/plain"] of ${JSON.stringify(SLIPS.map(([a, b]) => (b ? [a, b] : [a])))}) {
      const logs = (logged[slip] = []);
      const { server, url } = await listen((w, r) => void eval(slip), { errorLog: (line) => logs.push(line) });
      await fetch(url, { method: "POST", headers: { "Content-Type": type }, body: "{" });
      while (logs.length === 0) await sleep(2);
      await sleep(20).then(() => server.close());
    }
    console.log(JSON.stringify(logged));`);
  expect([await run.exited, run.stderr]).toEqual([0, ""]);
  const hint = [expect.stringContaining("is an await missing?")];
  expect(JSON.parse(run.stdout)).toEqual(Object.fromEntries(SLIPS.map(([slip]) => [slip, hint])));
});

test.each([
  ["by hand", "mux.handle('/', forgets(new Book()))", 1],
  ["through chain", "mux.handle('/', http.chain(forgets)(new Book()))", 0],
  ["through use", "mux.use(forgets); mux.handle('/', new Book())", 0],
])("a class that rejects behind a wrapper that does not wait, %s", async (_name, setUp, code) => {
  const run = runProgram(`
    class Book { async serveHTTP() { await sleep(1); throw new Error("boom"); } }
    const forgets = (next) => http.HandlerFunc((w, r) => void next.serveHTTP(w, r));
    const mux = new http.ServeMux();
    ${setUp};
    const { server, url } = await listen(mux.serveHTTP);
    await fetch(url);
    await sleep(20).then(() => server.close());`);
  expect([await run.exited, run.stderr]).toEqual([code, expect.stringContaining("Error: boom")]);
});

test("with httptest, it goes to stderr", async () => {
  const run = runProgram(
    `require("express-servemux/httptest").newRequest("POST", "/", "{").json()`,
  );
  expect([await run.exited, run.stderr]).toEqual([
    0,
    expect.stringMatching(/await.*not valid JSON/),
  ]);
});

test("a failure that is taken late, or caught, is not logged", async () => {
  const { port, logs } = await serve(async (w, r) => {
    const pending = r.json();
    await r.json().catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, 10));
    await pending.catch((thrown) => w.write(thrown.name));
  });
  expect([String((await ask(port, "POST /")).body), logs]).toEqual(["BodyError", []]);
});

test.each<[string, string, string, (r) => Promise<unknown>]>([
  ["parseForm", FORM, "a=1", (r) => r.parseForm()],
  ["formValue", FORM, "a=1", (r) => r.formValue("a")],
  [
    "parseMultipartForm",
    MULTIPART,
    '--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--B--\r\n',
    (r) => r.parseMultipartForm(),
  ],
])("%s runs to its end though the handler returns", async (_name, type, body, parse) => {
  const value = gate<unknown>();
  const { url, logs } = await serve(
    (w, r) => void parse(r).then(() => value.open(r.form.get("a"))),
  );
  await fetch(url, { method: "POST", headers: { "Content-Type": type }, body });
  expect([await value.opened, logs]).toEqual(["1", []]);
});

test("a form that is read before it has been parsed is logged once", async () => {
  const { url, logs } = await serve((w, r) => {
    void r.parseForm();
    w.write(`${r.form.get("a")} ${r.postForm.get("a")}`);
  });
  const response = await fetch(url, { method: "POST", body: new URLSearchParams("a=1") });
  expect([await response.text(), logs]).toEqual([
    "null null",
    [expect.stringContaining("is an await missing?")],
  ]);
});

test.each([
  ["runs to its end, however large", 1e6, 400_000],
  ["is discarded from where it passes its limit", 100_000, "BodyError"],
])("a buffered read that outlasts its handler %s", async (_name, limit, outcome) => {
  const got = gate<unknown>();
  const reads = HandlerFunc((w, r) => {
    if (r.method !== "POST") return;
    void r.bytes().then(
      ({ length }) => got.open(length),
      ({ name }) => got.open(name),
    );
  });
  const client = connect((await serve(maxBytesHandler(reads, limit))).port);
  const isWhole = typeof outcome === "number";
  client.socket.write(
    head("POST /", isWhole ? "Content-Length: 400000" : "Transfer-Encoding: chunked"),
  );
  await until(() => client.received);
  client.socket.write(
    isWhole ? "x".repeat(400_000) : `40000\r\n${"x".repeat(2 ** 18)}\r\n0\r\n\r\n`,
  );
  client.socket.write(head("GET /", "Connection: close"));
  expect([await got.opened, (await client.closed).match(/200 OK/g)?.length]).toEqual([outcome, 2]);
});

test("a thenable is waited for, though its then returns nothing", async () => {
  const { port } = await serve((w) => ({
    then: (resolve) => void setTimeout(() => resolve(w.write("later")), 5),
  }));
  expect(String((await ask(port, "GET /")).body)).toBe("later");
});
