import compression from "compression";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs, { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import request from "supertest";
import {
  fileServer,
  ForwardingWriter,
  fromExpress,
  HandlerFunc,
  serveFile,
  ServeMux,
  stripPrefix,
} from "../../../src";
import { newRequest, ResponseRecorder } from "../../../src/http/httptest";
import { ask, connect, head } from "../../support/raw";
import { serve, temporaryFolder, until } from "../../support/serve";

function site() {
  const parent = temporaryFolder();
  const folder = `${parent}/public`;
  mkdirSync(`${folder}/docs`, { recursive: true });
  mkdirSync(`${folder}/linked`);
  writeFileSync(`${parent}/public-secret.txt`, "secret");
  writeFileSync(`${folder}/50% é?.txt`, "0123456789");
  writeFileSync(`${folder}/docs/index.html`, "<h1>docs</h1>");
  symlinkSync(`${parent}/public-secret.txt`, `${folder}/link.txt`);
  symlinkSync(`${parent}/public-secret.txt`, `${folder}/linked/index.html`);
  symlinkSync(parent, `${folder}/up`);
  return folder;
}

const FILE = "/static/50%25%20%C3%A9%3F.txt";

test.each(["/static", "/static/"])("ranges and conditional requests, behind %s", async (prefix) => {
  const mux = new ServeMux();
  mux.handle("/static/", stripPrefix(prefix, fileServer(site())));
  const { url, logs } = await serve(mux);
  const get = () => request(url).get(FILE);

  const { headers } = await get().expect("Content-Length", "10").expect(200, "0123456789");
  await request(url).head(FILE).expect("Content-Length", "10").expect(200);
  await get().set("Range", "bytes=2-4").expect("Content-Range", "bytes 2-4/10").expect(206, "234");
  await get().set("Range", "bytes=50-").expect("Content-Range", "bytes */10").expect(416);
  await get().set("If-None-Match", headers.etag).expect(304);
  await get().set("If-Modified-Since", headers["last-modified"]).expect(304);
  await get().set("If-Match", '"other"').expect(412);
  await request(url)
    .get("/static/docs/")
    .expect("Content-Type", /html/)
    .expect(200, "<h1>docs</h1>");
  expect(logs).toEqual([]);
});

test.each([
  ["/docs?x=1", "docs/?x=1"],
  ["/docs/index.html", "./"],
  ["/50%25%20%C3%A9%3F.txt/", "../50%25%20%C3%A9%3F.txt"],
])("%s moves to %s", async (path, location) => {
  await request((await serve(fileServer(site()))).url)
    .get(path)
    .expect(301)
    .expect("Location", location);
});

test.each([
  "/../public-secret.txt",
  "/%2e%2e/public-secret.txt",
  "/..%2fpublic-secret.txt",
  "/..%5cpublic-secret.txt",
  "/link.txt",
  "/linked/",
  "/up/public-secret.txt",
  "/%00",
])("%s finds nothing outside the folder", async (path) => {
  const { port, logs } = await serve(fileServer(site()));
  expect([(await ask(port, `GET ${path}`)).status, logs]).toEqual([404, []]);
});

test("files go through the writer, so a recorder sees them", async () => {
  const w = new ResponseRecorder();
  await fileServer(site()).serveHTTP(w, newRequest("GET", "/docs/"));
  expect(w.text()).toBe("<h1>docs</h1>");
});

test("the file is closed when the client leaves in mid-download", async () => {
  const folder = temporaryFolder();
  writeFileSync(`${folder}/big`, Buffer.alloc(50e6));
  const closed = jest.spyOn(fs, "close");
  let counted!: ForwardingWriter;
  const { port, logs } = await serve((w, r) =>
    fileServer(folder).serveHTTP((counted = new ForwardingWriter(w)), r),
  );
  const { socket } = connect(port);
  socket.once("data", () => socket.destroy()).write(head("GET /big"));
  await until(() => closed.mock.calls.length);
  expect([counted.bytesWritten < 50e6, logs]).toEqual([true, []]);
});

test("a large file arrives whole, also where its chunks are kept for later", async () => {
  const [file, content] = [`${temporaryFolder()}/big.txt`, randomBytes(3e6)];
  writeFileSync(file, content);
  const kept: Buffer[] = [];
  class Keeper extends ForwardingWriter {
    override write(chunk) {
      kept.push(chunk);
      super.write(chunk);
    }
  }
  const plain = HandlerFunc((w, r) => serveFile(w, r, file));
  const keeping = HandlerFunc((w, r) => plain(new Keeper(w), r));
  for (const handler of [plain, keeping, fromExpress(compression())(plain)]) {
    const response = await fetch((await serve(handler)).url);
    expect(Buffer.from(await response.arrayBuffer()).equals(content)).toBe(true);
  }
  expect(Buffer.concat(kept).equals(content)).toBe(true);
});

test("a file that shrinks in mid-download gives a broken response", async () => {
  const file = `${temporaryFolder()}/big`;
  writeFileSync(file, Buffer.alloc(1e6));
  class Shrinker extends ForwardingWriter {
    override flush() {
      fs.truncateSync(file, 500_000);
      return super.flush();
    }
  }
  const { port, logs } = await serve((w, r) => serveFile(new Shrinker(w), r, file));
  expect((await ask(port, "GET /")).complete).toBe(false);
  expect(logs).toEqual([expect.stringContaining("wrote 500000 bytes of Content-Length")]);
});

test("the ETag lets a download resume, and a file with no real date has none", async () => {
  const folder = site();
  const { url } = await serve(stripPrefix("/static", fileServer(folder)));
  const { etag } = (await request(url).get(FILE)).headers;
  await request(url).get(FILE).set({ Range: "bytes=8-", "If-Range": etag }).expect(206, "89");
  await request(url).get(FILE).set("If-None-Match", `W/${etag}`).expect(304);
  fs.utimesSync(`${folder}/50% é?.txt`, 0, 0);
  const { headers } = await request(url).get(FILE).expect(200);
  expect([headers.etag, headers["last-modified"]]).toEqual([undefined, undefined]);
});

test("only the top /.well-known/ is served, and no dotfile in it", async () => {
  const folder = temporaryFolder();
  const names = [
    ".well-known/acme-challenge/x",
    ".well-known/.x",
    "a/.well-known/x",
    ".well-knownx/x",
  ];
  for (const name of names) {
    mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
    writeFileSync(`${folder}/${name}`, "token");
  }
  const { port } = await serve(fileServer(folder));
  const answers = await Promise.all(names.map((name) => ask(port, `GET /${name}`)));
  expect(answers.map(({ status }) => status)).toEqual([200, 404, 404, 404]);
});

test("every file that is opened is closed, and one that may not be read is a 403", async () => {
  const folder = site();
  writeFileSync(`${folder}/big`, Buffer.alloc(50e6));
  const [opened, closed] = [jest.spyOn(fs, "open"), jest.spyOn(fs, "close")];
  const { port, server } = await serve((w, r) => serveFile(w, r, folder + r.url.path));
  for (const line of ["GET /docs/", "GET /docs", "HEAD /big"]) await ask(port, line);
  const { socket } = connect(port);
  await once(socket.end(head("GET /big")), "close");
  await server.shutdown();
  expect([opened.mock.calls.length, closed.mock.calls.length]).toEqual([5, 5]);

  opened.mockImplementation((...args: any[]) => args.at(-1)({ code: "EACCES" }));
  await request((await serve(fileServer(folder))).url)
    .get("/big")
    .expect(403);
});

test("fileServer and serveFile take a file: URL", async () => {
  const folder = temporaryFolder();
  writeFileSync(`${folder}/a b.txt`, "text");
  const file = pathToFileURL(`${folder}/a b.txt`);
  for (const handler of [
    fileServer(new URL(".", file)),
    fileServer(new URL(".", file).href),
    (w, r) => serveFile(w, r, file),
  ]) {
    await request((await serve(handler)).url)
      .get("/a%20b.txt")
      .expect("Content-Type", /plain/)
      .expect("text");
  }
  expect(() => fileServer(new URL("http://a.example/"))).toThrow("scheme file");
});
