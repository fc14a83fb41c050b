// Runs every whole program in the docs, as it is printed there, but on a free loopback port.
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import request from "supertest";
import ts from "typescript";
import WebSocket from "ws";
import { blocksIn, PAGES } from "../support/docs";
import { freePort, start } from "../support/process";
import { FROM_SOURCE } from "../support/program";
import { ask } from "../support/raw";
import { sideBySide, temporaryFolder, until } from "../support/serve";

const test = sideBySide();

interface Running {
  url: string;
  run: ReturnType<typeof start>;
}

const get = ({ url }: Running, path: string) => request(url).get(path);

/** By the heading that the program stands under. */
const CHECKS: Record<string, (running: Running) => Promise<unknown>> = {
  "Go and TypeScript": (it) => get(it, "/").expect(200, "Hello, Gophers!"),
  async "Middleware and sub-muxes"(it) {
    await get(it, "/api/books/7").expect(200, "7").expect("Cache-Control", "no-store");
  },
  async Stopping(it) {
    await get(it, "/").expect(200, "Hello\n");
    const ticks = await fetch(`${it.url}/ticks`);
    expect(ticks.headers.get("Content-Type")).toBe("text/event-stream");
    it.run.child.kill("SIGTERM");
    expect(await ticks.text()).toMatch(/^(data: tick\n\n)+$/);
    expect([await it.run.exited, it.run.stderr]).toEqual([0, ""]);
  },
  async WebSockets(it) {
    const headers = { Authorization: "Bearer example" };
    await get(it, "/").expect(401);
    await get(it, "/").set(headers).expect(200);
    await expect(once(new WebSocket(`${it.url}/ws`), "open")).rejects.toThrow("401");
    await expect(once(new WebSocket(`${it.url}/x`, { headers }), "open")).rejects.toThrow("400");
    const socket = new WebSocket(`${it.url}/ws`, { headers });
    expect(String((await once(socket, "message"))[0])).toBe("Hi");
    socket.terminate();
  },
  async "Moving one route at a time"(it) {
    await get(it, "/api/books/7").expect(200, "moved: 7\n");
    await get(it, "/api/authors").expect(200, "not moved yet\n");
  },
  async "Express middleware in a chain"(it) {
    await get(it, "/hello").expect(200, "Hello\n").expect("Access-Control-Allow-Origin", "*");
    await get(it, "/a.txt").expect(200, "a".repeat(5000)).expect("Content-Encoding", "gzip");
    await until(() => it.run.stdout.includes("GET /hello 200"));
  },
  async "Trust a proxy, and render views"(it) {
    await get(it, "/whoami").set("X-Forwarded-For", "192.0.2.7").expect(200, "<p>192.0.2.7</p>");
  },
  async "A nonce for the Content-Security-Policy"(it) {
    const answers = [await get(it, "/"), await get(it, "/")];
    for (const { text, headers } of answers) {
      const [, nonce] = /nonce="(.{24})"/.exec(text)!;
      expect(headers["content-security-policy"]).toContain(`script-src 'self' 'nonce-${nonce}'`);
    }
    expect(answers[0].text).not.toBe(answers[1].text);
  },
  async "Mount a Router"(it) {
    await get(it, "/users/7").expect(200, { id: "7" });
    await get(it, "/users/7/more").expect(404, "404 page not found\n");
  },
  async "Name the route for prom-client"(it) {
    for (const id of [1, 2]) await get(it, `/books/${id}`);
    const { text } = await get(it, "/metrics");
    expect(text).toContain('http_seconds_count{route="/books/{id}"} 2');
    expect(text).toContain('http_seconds_count{route="none"} 1');
  },
  async "Name the route for OpenTelemetry"(it) {
    await get(it, "/books/7").expect(200, "7");
    await until(() => it.run.stdout.includes('["GET /books/{id}","/books/{id}"]'));
  },
};

const TRACING = `
  const onEnd = (span) => console.log(JSON.stringify([span.name, span.attributes["http.route"]]));
  const { NodeTracerProvider } = require("@opentelemetry/sdk-trace-node");
  new NodeTracerProvider({ spanProcessors: [{ onStart() {}, onEnd }] }).register();
  new (require("@opentelemetry/instrumentation-http").HttpInstrumentation)();`;

const programs = PAGES.filter((page) => page !== "docs/guide.md").flatMap((page) =>
  blocksIn(page, "ts"),
);

function projectFolder() {
  const folder = temporaryFolder();
  for (const name of ["public", "views"]) mkdirSync(`${folder}/${name}`);
  writeFileSync(`${folder}/public/a.txt`, "a".repeat(5000));
  writeFileSync(`${folder}/views/whoami.ejs`, "<p><%= ip %></p>");
  return folder;
}

test("every program has a check, and every check a program", () => {
  expect(programs.map(({ heading }) => heading).sort()).toEqual(Object.keys(CHECKS).sort());
});

test.each(programs)("$heading", async ({ heading, code }) => {
  const port = await freePort();
  const local = code
    .replace(":3000", `127.0.0.1:${port}`)
    .replace("(3000", `(${port}, "127.0.0.1"`);
  const compiled = ts.transpile(local, {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2023,
  });
  const run = start(process.execPath, [
    ...FROM_SOURCE,
    "-e",
    `${code.includes("@opentelemetry") ? TRACING : ""}
    process.chdir(${JSON.stringify(projectFolder())});
    (async () => {${compiled}})();`,
  ]);
  await until(async () => run.child.exitCode !== null || (await ask(port, "GET /")).status, 50_000);
  expect(run.stderr).toBe("");
  await CHECKS[heading]({ url: `http://127.0.0.1:${port}`, run });
});
