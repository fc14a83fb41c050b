import request from "supertest";
import { HandlerFunc, Server } from "../../src";
import * as auth from "../../src/examples/auth/main";
import * as echo from "../../src/examples/echo/main";
import * as files from "../../src/examples/files/main";
import * as ownMux from "../../src/examples/own-mux/main";
import * as patterns from "../../src/examples/patterns/main";
import * as recover from "../../src/examples/recover/main";
import * as stream from "../../src/examples/stream/main";
import { ask, connect, head } from "../support/raw";
import { captureConsole, serve, until } from "../support/serve";

const client = (example) => request(new Server({ handler: example.default }).app);

function canWrite(json: string) {
  try {
    return Boolean(JSON.stringify(JSON.parse(json)));
  } catch {
    return false;
  }
}

test("own-mux", async () => {
  await client(ownMux).get("/hello").expect(200, "Hello from my own mux!\n");
  await client(ownMux).get("/hello/").expect(404, "404 page not found\n");
});

test("patterns", async () => {
  await client(patterns).get("/books/42").expect(200, "book 42\n");
  await client(patterns).get("/books/latest").expect(200, "the latest book\n");
  await client(patterns).delete("/books/latest").expect(204);
  await client(patterns).get("/files/a/b%20c").expect(200, "file a/b c\n");
  await client(patterns).get("/search?q=a+%C3%A9&q=b").expect(200, "books about a é\n");
  await client(patterns).put("/books/42").expect(405).expect("Allow", "DELETE, GET, HEAD");
});

test("echo answers with what it parsed", async () => {
  await client(echo)
    .post("/json")
    .send({ a: [1, "é"] })
    .expect(200, { a: [1, "é"] });
  const fields = await client(echo).post("/form").send("a=1&a=2&__proto__=3");
  expect(fields.text).toBe('{"a":["1","2"],"__proto__":["3"]}\n');
  await client(echo)
    .post("/form")
    .field("a", "1")
    .attach("b", Buffer.from("abc"), "résumé.txt")
    .expect(200, { a: ["1"], b: [{ file: "résumé.txt", size: 3 }] });
});

test("echo names the fault in a bad body", async () => {
  await client(echo)
    .post("/json")
    .type("json")
    .send("{")
    .expect(400, /not valid JSON/);
  await client(echo)
    .post("/form")
    .send({ a: 1 })
    .expect(415, /Content-Type/);
});

test("echo takes 1 MiB, and refuses JSON that it could not write again", async () => {
  const { url } = await serve(echo.default);
  const post = (body: string) => request(url).post("/json").type("json").send(body);
  await post(JSON.stringify("x".repeat(2 ** 20 - 2))).expect(200);
  await post(JSON.stringify("x".repeat(2 ** 20 - 1))).expect(413);
  // From Node 26 on, JSON.stringify writes any depth.
  const deep = "[".repeat(10_000) + "]".repeat(10_000);
  if (canWrite(deep)) await post(deep).expect(200, `${deep}\n`);
  else await post(deep).expect(400, /nested too deeply/);
});

test("files", async () => {
  await client(files).get("/static/hello.txt").expect(200, "Hello from a file!\n");
  await client(files).get("/static/..%2fmain.ts").expect(404);
  await client(files).get("/download").set("Range", "bytes=-2").expect(206, "z\n");
});

test("recover answers a panic and a bad body, each as what it is", async () => {
  const [lines, panics] = [captureConsole("log"), captureConsole("error")];
  await client(recover).get("/panic").expect(500, "Something went wrong\n");
  await client(recover).post("/upload").send("much too long").expect(413);
  await client(recover).post("/upload").send("ok").expect(200, "2 bytes\n");
  expect(lines).toEqual(["GET /panic 500", "POST /upload 413", "POST /upload 200"]);
  expect(panics).toEqual(['panic: "Error: out of gophers"']);
});

test("recover takes no departed client for a panic, and completes no half answer", async () => {
  const [lines, panics] = [captureConsole("log"), captureConsole("error")];
  const half = HandlerFunc(async (w, r) => {
    if (r.method === "POST") await r.bytes();
    await w.flush();
    throw new Error("halfway");
  });
  const { port, logs } = await serve(recover.logging(recover.recovery(half)));
  connect(port).socket.end(head("POST /", "Content-Length: 5"));
  await until(() => lines.length);
  expect((await ask(port, "GET /")).complete).toBe(false);
  expect([lines, panics]).toEqual([["POST / broken off", "GET / broken off"], []]);
  expect(logs).toEqual([expect.stringContaining("halfway")]);
});

test("auth", async () => {
  await client(auth).get("/me").auth("gopher", "secret").expect(200, "Hello, gopher!\n");
  await client(auth).get("/me").auth("gopher", "guess").expect(401);
  await client(auth)
    .get("/me")
    .expect(401)
    .expect("WWW-Authenticate", /^Basic/);
});

test("auth checks the credentials that it is given", async () => {
  const { url } = await serve(auth.requireLogin("é", "p:w")(HandlerFunc((w) => w.write("in"))));
  await request(url).get("/").auth("é", "p:w").expect(200, "in");
  await request(url).get("/").auth("gopher", "secret").expect(401);
});

test("stream sends five ticks", async () => {
  const ticks = [1, 2, 3, 4, 5].map((tick) => `data: tick ${tick}\n\n`).join("");
  await client(stream).get("/ticks").expect("Content-Type", "text/event-stream").expect(ticks);
});

test("stream stops, quietly, when the client leaves", async () => {
  const mux = stream.default;
  let outcome = "";
  const { port, logs } = await serve(async (w, r) => {
    try {
      await mux.serveHTTP(w, r);
      outcome = "ran to its end";
    } catch (thrown) {
      outcome = thrown.name;
      throw thrown;
    }
  });
  const viewer = connect(port);
  viewer.socket.write(head("GET /ticks"));
  await until(() => viewer.received.includes("tick 1"));
  viewer.socket.destroy();
  await until(() => outcome);
  expect([outcome, logs]).toEqual(["AbortError", []]);
});
