// One test for each use of an undocumented member, so that a change in Node or Express shows here.
import express from "express";
import { once } from "node:events";
import http from "node:http";
import net, { type AddressInfo } from "node:net";
import tls from "node:tls";
import request from "supertest";
import * as internals from "../../../src/http/server/internals";
import { ask, connect, head, parseResponse, send } from "../../support/raw";
import { afterTest, gate, serve, until } from "../../support/serve";

async function listen(listener: http.RequestListener, options = {}) {
  const server = http.createServer(options, listener).listen(0, "127.0.0.1");
  afterTest(() => server.close().closeAllConnections());
  await once(server, "listening");
  return (server.address() as AddressInfo).port;
}

test("closeAfter and willClose", async () => {
  const port = await listen((req, res) => {
    const before = internals.willClose(res);
    internals.closeAfter(res);
    res.end(`${before} ${internals.willClose(res)}`);
  });
  expect(String((await send(port, head("GET /"))).body)).toBe("false true");
  expect(String((await ask(port, "GET /")).body)).toBe("true true");
});

test("lingerAtClose lets a client that is still sending read the answer", async () => {
  const client = connect(
    await listen((req, res) => {
      internals.lingerAtClose(req);
      res.writeHead(413, { Connection: "close" }).end();
    }),
  );
  client.socket.pause().write(head("POST /", "Content-Length: 20000000"));
  client.socket.write(Buffer.alloc(20e6), () => client.socket.resume());
  expect([parseResponse(await client.closed).status, client.error]).toEqual([413, undefined]);
});

test("queuedBytes falls while one large write is read", async () => {
  const written = gate<any>();
  const { socket } = connect(
    await listen((req, res) => written.open(res.end(Buffer.alloc(30e6)).socket)),
  );
  socket.pause().write(head("GET /"));
  const served = await written.opened;
  const queued = internals.queuedBytes(served);
  expect(queued).toBeGreaterThan(0);
  socket.resume();
  await until(() => internals.queuedBytes(served) < queued);
});

test("useLast", async () => {
  const app = express();
  const isExtended = internals.useLast(
    app,
    (req, res) => void res.send("last"),
    (fault, req, res, _next) => void res.send(fault),
  );
  expect(isExtended()).toBe(false);
  app.get("/own", (req, res) => res.send("own")).use("/bad", (req, res, next) => next("fault"));
  expect(isExtended()).toBe(true);
  await request(app).get("/own").expect("own");
  await request(app).get("/bad").expect("fault");
  await request(app).get("/").expect("last");
});

test("classesFor gives requests the app's prototypes from the start", async () => {
  const app = express();
  const port = await listen((req, res) => {
    res.end(
      String(
        Object.getPrototypeOf(req) === app.request && Object.getPrototypeOf(res) === app.response,
      ),
    );
  }, internals.classesFor(app));
  expect(String((await ask(port, "GET /")).body)).toBe("true");
});

test("beneath finds the socket that TLS wraps", () => {
  const plain = new net.Socket();
  const secure = new tls.TLSSocket(plain);
  expect([internals.beneath(secure) === plain, internals.beneath(plain)]).toEqual([
    true,
    undefined,
  ]);
  secure.destroy();
});

test("sendContinue comes ahead of a settled head, also in a pipeline", async () => {
  const { port } = await serve(async (w, r) => {
    if (r.method === "GET") return new Promise((resolve) => setTimeout(resolve, 20));
    await w.flush();
    w.write(await r.bytes());
  });
  const client = connect(port);
  client.socket.write(head("GET /") + head("POST /", "Expect: 100-continue", "Content-Length: 2"));
  await until(() => client.received.includes("100 Continue"));
  client.socket.write("ab");
  expect(await client.closed).toMatch(/200 OK.*100 Continue.*200 OK.*ab/s);
});
