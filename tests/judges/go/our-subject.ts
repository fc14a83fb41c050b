// Runs cases on this project. reference/steps.go does the same on Go.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import * as http from "../../../src";
import type { Case, Step, Subject } from "./case";
import { fileTree, removeFileTree } from "./file-tree";

type Action = (w: http.ResponseWriter, r: http.Request, ...args: any[]) => unknown;

/** Names in sorted order, each with its values in the order that they came. */
function listed(pairs: Iterable<[string, string | string[]]>): string {
  const byName = new Map<string, string[]>();
  for (const [name, value] of pairs) byName.set(name, (byName.get(name) ?? []).concat(value));
  return [...byName]
    .sort(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
    .map(([name, values]) => `${name}=${values.join("~")}\n`)
    .join("");
}

const ACTIONS: Record<string, Action> = {
  write: (w, r, text, repeats = 1) => w.write(text.repeat(repeats)),
  writeHex: (w, r, hex) => w.write(Buffer.from(hex, "hex")),
  writeHeader: (w, r, status) => w.writeHeader(status),
  flush: (w) => w.flush(),
  sleep: (w, r, ms) => sleep(ms),
  outlastTimeout: (w, r) => once(r.context().signal, "abort").then(() => sleep(1)),
  set: (w, r, name, value) => w.header().set(name, value),
  add: (w, r, name, value) => w.header().add(name, value),
  del: (w, r, name) => w.header().del(name),
  error: (w, r, text, status) => http.error(w, text, status),
  notFound: (w, r) => http.notFound(w, r),
  redirect: (w, r, url, status) => http.redirect(w, r, url, status),
  setCookie: (w, r, name, value, more = {}) => {
    const expires = more.expires && new Date(more.expires);
    http.setCookie(w, { name, value, ...more, expires });
  },
  serveContent: (w, r, name, seconds, text, repeats) =>
    http.serveContent(w, r, name, new Date(seconds * 1000), text.repeat(repeats)),
  serveFile: (w, r, name) => http.serveFile(w, r, fileTree() + name),
  fileServer(w, r) {
    w.header().set("Etag", '"v1"'); // Go makes none of its own
    return http.fileServer(fileTree()).serveHTTP(w, r);
  },
  echoCookies: (w, r) => r.cookies().forEach((cookie) => http.setCookie(w, cookie)),
  wholeURL: (w, r) => w.write(String(r.url)),
  match(w, r) {
    w.header().set("Content-Type", "text/plain");
    w.write(`pattern=${r.pattern}\npath=${r.url.path}\n`);
    for (const [, name] of r.pattern.matchAll(/\{([^{}.$]+)(\.\.\.)?\}/g)) {
      w.write(`${name}=${r.pathValue(name)}\n`);
    }
  },
  url: (w, r) => w.write(`${r.url.escapedPath()}|${r.url.rawQuery}|${r.host}`),
  request(w, r) {
    const { method, proto, host, requestURI, url, contentLength, transferEncoding, close } = r;
    const fields = [method, proto, host, requestURI, url.rawQuery, contentLength];
    w.write([...fields, transferEncoding, close, r.header.values("X-Test").join("~")].join("|"));
  },
  headers: (w, r) => w.write(listed(r.header)),
  query: (w, r) => w.write(listed(r.url.query())),
  echoBody: async (w, r) => w.write(await r.bytes()),
  trailers: async (w, r) => w.write((await r.text()) + listed(r.trailer)),
  formValue: async (w, r, name) => w.write(`[${await r.formValue(name)}]`),
  async form(w, r) {
    await r.formValue("");
    w.write(`${listed(r.form)}--\n${listed(r.postForm)}`);
  },
  async formFile(w, r, name) {
    const file = await r.formFile(name);
    const content = Buffer.from((await file?.arrayBuffer()) ?? new ArrayBuffer(0));
    const digest = createHash("sha1").update(content).digest("hex");
    w.write(file ? `${file.name}|${file.type}|${file.size}|${digest}` : "[none]");
  },
  cookie: (w, r, name) => w.write(`[${r.cookie(name)?.value ?? "none"}]`),
  cookies: (w, r) => r.cookies().forEach(({ name, value }) => w.write(`${name}=[${value}]\n`)),
  basicAuth(w, r) {
    const given = r.basicAuth();
    w.write(`${given?.username ?? ""}|${given?.password ?? ""}|${given !== undefined}`);
  },
};

function handlerOf(steps: Step[]): http.Handler {
  return http.HandlerFunc(async (w, r) => {
    for (const [name, ...args] of steps) {
      try {
        await ACTIONS[name](w, r, ...args);
      } catch (thrown) {
        if (!(thrown instanceof http.BodyError)) throw thrown;
        w.write(thrown.status === 413 ? "[too large]" : "[unreadable]");
      }
    }
  });
}

export function build(testCase: Case) {
  const { patterns, stripPrefix, timeoutMs, maxBytes } = testCase;
  // A sleep that is meant to end after the timeout waits for that, so that the two cannot race.
  const steps = testCase.steps.map((step): Step =>
    step[0] === "sleep" && Number(step[1]) > (timeoutMs ?? Infinity) ? ["outlastTimeout"] : step,
  );
  const mux = new http.ServeMux();
  const refused = patterns.filter((pattern) => {
    try {
      mux.handle(pattern, handlerOf(steps));
      return false;
    } catch (thrown) {
      if (thrown.name !== "PatternError") throw thrown;
      return true;
    }
  });
  let handler: http.Handler = mux;
  if (steps[0]?.[0] === "lookUp") {
    handler = http.HandlerFunc((w, r) => w.write(`[${mux.handler(r).pattern}]`));
  } else if (testCase.withoutMux) {
    handler = handlerOf(steps);
  }
  if (stripPrefix !== undefined) handler = http.stripPrefix(stripPrefix, handler);
  if (timeoutMs !== undefined) handler = http.timeoutHandler(handler, timeoutMs, "too slow");
  if (maxBytes !== undefined) handler = http.maxBytesHandler(handler, maxBytes);
  return { handler, refused };
}

/** With `onResponse`, headers live on Express's response, as they do under toExpress. */
export async function startOurs({ onResponse = false } = {}): Promise<Subject> {
  let current = http.notFoundHandler();
  const server = new http.Server({
    addr: "127.0.0.1:0",
    handler: http.HandlerFunc((w, r) => {
      if (onResponse) void r.express;
      return current.serveHTTP(w, r);
    }),
    helmet: false,
    errorLog: () => {},
  });
  const { port } = await server.listen();
  return {
    port,
    async load(testCase) {
      const { handler, refused } = build(testCase);
      current = handler;
      return refused;
    },
    stop: () => server.close().then(removeFileTree),
  };
}
