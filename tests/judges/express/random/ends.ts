// Every way to answer: through `res`, and through `w` with its twin on plain Express.
import createError from "http-errors";
import {
  createReadStream,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
  existsSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setImmediate as turn } from "node:timers/promises";
import * as http from "../../../../src";
import { NOISE, type Run } from "./run";

const TYPE = "text/plain; charset=utf-8";
const HELD_BYTES = 2048;

let folder: string | undefined;

function fileOf({ chain: { answerSize } }: Run): string {
  if (!folder) process.on("exit", () => rmSync(folder!, { recursive: true }));
  folder ??= mkdtempSync(`${tmpdir()}/servemux-`);
  const file = `${folder}/${answerSize}.txt`;
  if (!existsSync(file)) writeFileSync(file, NOISE.slice(0, answerSize));
  return file;
}

const dataOf = (run: Run) => readFileSync(fileOf(run));

/** The answer in two halves. A client that leaves while it downloads does so between them. */
async function* halves(run: Run) {
  const data = dataOf(run);
  if (data.length === 0) return;
  yield data.subarray(0, data.length / 2);
  await turn().then(() => turn());
  await run.reach("downloading");
  yield data.subarray(data.length / 2);
}

function describe(set: (name: string, value: string) => unknown, { chain }: Run) {
  set("Content-Type", TYPE);
  if (chain.declaresLength) set("Content-Length", String(chain.answerSize));
}

function onRes(res, run: Run) {
  describe((name, value) => res.setHeader(name, value), run);
  return res;
}

function onW(w: http.ResponseWriter, run: Run) {
  describe((name, value) => w.header().set(name, value), run);
  return w;
}

function fail(thrown: unknown): never {
  throw thrown;
}

async function failMidway(res, run: Run) {
  onRes(res, run).write(dataOf(run).subarray(0, 5));
  res.flushHeaders();
  await run.wait(1);
  throw new Error("boom");
}

/** Those that return nothing leave `res` to finish by itself. */
export const RES_ANSWERS: Record<string, (res, run: Run, req) => unknown> = {
  send: (res, run) => void res.type(TYPE).send(dataOf(run)),
  json: (res, run) => void res.status(422).json(`é${String(dataOf(run))}`),
  end: (res, run) => void onRes(res, run).end(dataOf(run)),
  writeHead: (res, run) => void onRes(res, run).writeHead(201, { "X-A": "1" }).end(dataOf(run)),
  redirect: (res) => void res.redirect(303, "/elsewhere"),
  "no content": (res) => void res.sendStatus(204),
  async write(res, run) {
    onRes(res, run);
    for await (const half of halves(run)) res.write(half);
    res.end();
  },
  pipe: (res, run) => void Readable.from(halves(run)).pipe(onRes(res, run)),
  "pipe a file": (res, run) => {
    const file = createReadStream(fileOf(run));
    file.pipe(onRes(res, run)).on("close", () => file.destroy());
  },
  pipeline: (res, run) => pipeline(halves(run), onRes(res.status(202), run)).catch(() => {}),
  echo: (res, run, req) => void req.pipe(res.type(TYPE)),
  sendFile: (res, run) => void res.sendFile(fileOf(run)),
  "sendFile, missing": (res) => void res.sendFile("/missing"),
  "download, with a callback": (res, run) =>
    void res.download(run.chain.declaresLength ? fileOf(run) : "/missing", (fault) => {
      if (fault && !res.headersSent) res.sendStatus(410);
    }),
  render: (res, run) => void res.status(404).render("page", { name: String(dataOf(run)) }),
  "render, with a callback": (res) =>
    void res.render("page", { name: "é" }, (_fault, page) => res.status(201).send(page)),
  "render, failing": (res) =>
    void res.render("page", { name: { toString: () => fail(new Error("boom")) } }),
  throws: () => fail(new Error("boom")),
  "throws a 4xx": () => fail(createError(409, { headers: { "X-Why": "taken" } })),
  "rejects with a 5xx": (res, run) => run.wait(1).then(() => fail(createError(503, "boom"))),
  "fails midway": failMidway,
};

/** How the layer frames what it has whole: a short body has a length, and a long one goes in chunks. */
function sendWhole(res, data: Buffer) {
  const isUnknown = res.req.method === "HEAD" && data.length === 0;
  if (data.length <= HELD_BYTES && !isUnknown) res.setHeader("Content-Length", data.length);
  if (res.hasHeader("Content-Length") && data.length <= HELD_BYTES) return void res.end(data);
  // Or Node would add a length, behind middleware that collects the body.
  if (!res.hasHeader("Content-Length") && data.length > 0) res.removeHeader("Content-Length");
  if (data.length > 0) res.write(data);
  res.end();
}

/** timeoutHandler holds back all that goes through `w`. */
const isHeld = ({ chain }: Run) =>
  chain.links.includes("timeoutHandler") || chain.timesOut !== "never";

async function sendHalves(res, run: Run) {
  if (!isHeld(run) && run.chain.answerSize > 0) {
    // `w` is flushed after the first half, which sends the head past middleware that collects.
    // If the client has left, that flush ends the handler.
    const flush = (source) =>
      run.serverSocket.destroyed ? source.unpipe(res) : res.flushHeaders();
    res.once("pipe", (source) => source.once("data", () => flush(source)));
    return RES_ANSWERS.pipe(res, run, res.req);
  }
  const whole = await buffer(halves(run));
  sendWhole(onRes(res, run), whole);
}

function sendFile(res, run: Run) {
  const { size, mtime } = statSync(fileOf(run));
  const about = { "Last-Modified": mtime.toUTCString(), "Accept-Ranges": "bytes" };
  res.set({ ...about, "Content-Type": TYPE, "Content-Length": size, ETag: '"1"' });
  if (res.req.method === "HEAD") res.end();
  else sendWhole(res, dataOf(run));
}

type WAnswer = (w: http.ResponseWriter, run: Run, r: http.Request) => unknown;

export const W_ANSWERS: Record<string, { w: WAnswer; plain: (res, run: Run, req) => unknown }> = {
  write: {
    w: (w, run) => onW(w, run).write(dataOf(run)),
    plain: (res, run) => sendWhole(onRes(res, run), dataOf(run)),
  },
  "a status, and text": {
    w(w, run) {
      onW(w, run).writeHeader(202);
      w.write(String(dataOf(run)));
    },
    plain: (res, run) => sendWhole(onRes(res.status(202), run), dataOf(run)),
  },
  "no content": { w: (w) => w.writeHeader(204), plain: (res) => void res.status(204).end() },
  flush: {
    async w(w, run) {
      onW(w, run);
      for await (const half of halves(run))
        await Promise.resolve(w.write(half)).then(() => w.flush());
    },
    plain: sendHalves,
  },
  copy: { w: (w, run, r) => http.copy(onW(w, run), r, halves(run)), plain: sendHalves },
  serveFile: {
    w(w, run, r) {
      w.header().set("ETag", '"1"');
      return http.serveFile(w, r, fileOf(run));
    },
    plain: sendFile,
  },
  throws: { w: RES_ANSWERS.throws as WAnswer, plain: RES_ANSWERS.throws },
  "throws a 4xx": { w: RES_ANSWERS["throws a 4xx"] as WAnswer, plain: RES_ANSWERS["throws a 4xx"] },
  "fails midway": {
    async w(w, run) {
      onW(w, run).write(dataOf(run).subarray(0, 5));
      await w.flush().catch(() => {});
      throw new Error("boom");
    },
    plain: (res, run) => (isHeld(run) ? fail(new Error("boom")) : failMidway(res, run)),
  },
};
