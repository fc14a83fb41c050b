import { writeFileSync } from "node:fs";
import request from "supertest";
import { HandlerFunc, serveFile, Server, timeoutHandler } from "../../src";
import { newRequest, newServer, ResponseRecorder } from "../../src/http/httptest";
import { temporaryFolder } from "../support/serve";

const TEXT = "x".repeat(100_000);

const flushes = HandlerFunc(async (w) => {
  w.write(TEXT);
  await w.flush();
});

const servesFile = HandlerFunc((w, r) => {
  const file = `${temporaryFolder()}/a.txt`;
  writeFileSync(file, TEXT);
  return serveFile(w, r, file);
});

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test.each([
  ["flush", flushes],
  ["flush under timeoutHandler", timeoutHandler(flushes, 1000)],
  ["serveFile", servesFile],
])("%s needs no faked timer", async (_name, handler) => {
  const w = new ResponseRecorder();
  await handler.serveHTTP(w, newRequest("GET", "/"));
  expect(w.text()).toBe(TEXT);
  await request(new Server({ handler }).app).get("/").expect(200, TEXT);
});

test("nor does breaking a response off, or shutting down", async () => {
  jest.spyOn(console, "error").mockImplementation(() => {});
  const { url, close } = await newServer(
    HandlerFunc((w) => w.flush().then(() => Promise.reject(new Error()))),
  );
  await expect(request(url).get("/")).rejects.toThrow("aborted");
  await close();
});

test("the time of timeoutHandler is the test's to advance", async () => {
  const w = new ResponseRecorder();
  const never = HandlerFunc(() => new Promise(() => {}));
  const serving = timeoutHandler(never, 60_000).serveHTTP(w, newRequest("GET", "/"));
  jest.advanceTimersByTime(60_000);
  await serving;
  expect(w.code).toBe(503);
});
