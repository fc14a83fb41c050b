// Cases in express.md and limits.md where the answer is not the one that a reader would guess.
import express from "express";
import request from "supertest";
import { HandlerFunc, timeoutHandler, toExpress } from "../../src";
import { ask } from "../support/raw";
import { serve, serveApp } from "../support/serve";

test.each([
  [{ status: 404, expose: true }, 404, "boom\n"],
  [{ status: 503, statusCode: 503, expose: false }, 503, "Service Unavailable\n"],
  [{ status: 503, expose: false }, 500, "Internal Server Error\n"],
  [{ status: 404 }, 500, "Internal Server Error\n"],
])("%j is a %i under Server, and keeps its status in an app", async (fields, status, text) => {
  const handler = HandlerFunc(() => Promise.reject(Object.assign(new Error("boom"), fields)));
  const [server, app] = [await serve(handler), await serveApp(express().use(toExpress(handler)))];
  await request(server.url).get("/").expect(status, text);
  await request(app.url).get("/").expect(fields.status);
});

test("a nonce that middleware sets comes too late for helmet", async () => {
  const scriptSrc = [(req, res) => `'nonce-${res.locals.nonce}'`];
  const helmet = { contentSecurityPolicy: { directives: { scriptSrc } } };
  const { server, url } = await serve(() => {}, { helmet });
  server.app.use((req, res, next) => {
    res.locals.nonce = "late";
    next();
  });
  await request(url)
    .get("/")
    .expect("Content-Security-Policy", /'nonce-undefined'/);
});

test("under timeoutHandler, a body that is too long loses its earlier writes too", async () => {
  const tooLong = HandlerFunc((w) => {
    w.header().set("Content-Length", "5");
    w.write("abc");
    w.write("def");
  });
  const bodyFrom = async (handler) =>
    String((await ask((await serve(handler)).port, "GET /")).body);
  expect([await bodyFrom(tooLong), await bodyFrom(timeoutHandler(tooLong, 60_000))]).toEqual([
    "abc",
    "",
  ]);
});
