import type { Express } from "express";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Handler, HandlerFunc, Server, type ServerOptions } from "../../src";

const cleanups: (() => unknown)[] = [];

let isSideBySide = false;

async function cleanUp() {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  jest.restoreAllMocks();
}

afterEach(() => (isSideBySide ? undefined : cleanUp()));
afterAll(cleanUp);

/** A `test` for a file whose tests mostly wait. They run at once, and are cleaned up together. */
export function sideBySide() {
  isSideBySide = true;
  return test.concurrent;
}

export function afterTest(cleanup: () => unknown) {
  cleanups.push(cleanup);
}

/** Starts a Server on a free loopback port, for the length of the test. */
export async function serve(handler: Handler | HandlerFunc, options: ServerOptions = {}) {
  const logs: string[] = [];
  const server = new Server({
    addr: "127.0.0.1:0",
    handler: typeof handler === "function" ? HandlerFunc(handler) : handler,
    errorLog: (message) => logs.push(message),
    ...options,
  });
  afterTest(() => server.close());
  const { port } = await server.listen();
  return { server, port, logs, url: `http://127.0.0.1:${port}` };
}

/** The same for an ordinary Express app. */
export async function serveApp(app: Express) {
  const server = app.listen(0, "127.0.0.1");
  afterTest(() => server.close().closeAllConnections());
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  return { port, url: `http://127.0.0.1:${port}` };
}

export function temporaryFolder(): string {
  const folder = mkdtempSync(path.join(tmpdir(), "servemux-"));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Waits for `condition`, and fails if it stays false. */
export async function until(condition: () => unknown, ms = 15_000) {
  const deadline = Date.now() + ms;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`never came true: ${condition.toString()}`);
    await sleep(10);
  }
}

/** A promise with its resolve function, to hold a handler at a known point. */
export function gate<T = void>() {
  let open!: (value: T) => void;
  const opened = new Promise<T>((resolve) => (open = resolve));
  return { open, opened };
}

export function captureConsole(method: "log" | "error"): string[] {
  const lines: string[] = [];
  jest.spyOn(console, method).mockImplementation((...parts) => lines.push(parts.join(" ")));
  return lines;
}
