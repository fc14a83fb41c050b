import dns from "node:dns/promises";
import { once } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import request from "supertest";
import { HandlerFunc, listenAndServe, Server } from "../../../src";
import { parseAddress } from "../../../src/http/formats/address";
import { freePort } from "../../support/process";
import { ask, connect, head, parseResponse, send } from "../../support/raw";
import { afterTest, serve } from "../../support/serve";

describe("addresses", () => {
  test.each([
    [":3000", undefined, 3000],
    ["localhost:0", "localhost", 0],
    ["[::1]:0", "::1", 0],
    [":https", undefined, 443],
  ])("%s", (addr, host, port) => {
    expect(parseAddress(addr)).toEqual({ host, port });
  });

  test.each(["3000", "localhost", "::1:80", ":65536", ":-1", "http://a:1"])(
    "%s is refused",
    async (addr) => {
      await expect(listenAndServe(addr)).rejects.toThrow(`bad address "${addr}"`);
    },
  );

  test("a name that has both kinds of address is bound on its IPv4 one", async () => {
    const both = [
      { address: "::1", family: 6 },
      { address: "127.0.0.1", family: 4 },
    ];
    jest.spyOn(dns, "lookup").mockResolvedValue(both as never);
    const { server } = await serve(() => {}, { addr: "both.invalid:0" });
    expect(server.nodeServer.address()).toMatchObject({ address: "127.0.0.1" });
  });

  test.each(["127.0.0.1", "0.0.0.0", ""])(
    "on %j, a request straight after an unawaited listenAndServe is served",
    async (host) => {
      const port = await freePort();
      const server = new Server({ addr: `${host}:${port}`, handler: HandlerFunc(() => {}) });
      afterTest(() => server.close());
      // From a timer, as from the top of a program, the client connects ahead of any promise.
      const { status } = await new Promise<any>((resolve) =>
        setTimeout(() => {
          void server.listenAndServe();
          resolve(ask(port, "GET /"));
        }),
      );
      expect(status).toBe(200);
    },
  );

  test("a busy port rejects, and can be tried again", async () => {
    const first = await serve(() => {});
    const second = new Server({ addr: `127.0.0.1:${first.port}` });
    afterTest(() => second.close());
    await expect(second.listenAndServe()).rejects.toMatchObject({ code: "EADDRINUSE" });
    await first.server.close();
    await expect(second.listen()).resolves.toMatchObject({ port: first.port });
    await expect(second.listen()).rejects.toThrow("already listening");
    await expect(first.server.listen()).rejects.toThrow("has been stopped");
  });
});

test("every request passes through the Express app", async () => {
  const { server, url } = await serve((w, r) => {
    w.write(String(r.express.req.app === server.app && r.express.req.get("X-A")));
  });
  await request(url).get("/").set("X-A", "1").expect("1");
  await request(server.app).get("/").set("X-A", "2").expect("2");
});

test("bad options are refused by name", () => {
  expect(() => new Server({ readTimeout: "5s" as any })).toThrow("readTimeout must be a number");
  expect(() => new Server({ handler: (() => {}) as any })).toThrow("bare function");
});

describe("helmet", () => {
  test("is on, less upgrade-insecure-requests", async () => {
    const { headers } = await ask((await serve(() => {})).port, "GET /");
    expect(headers["content-security-policy"][0]).toContain("default-src 'self'");
    expect(headers["content-security-policy"][0]).not.toContain("upgrade-insecure");
    expect(headers["x-powered-by"]).toBeUndefined();
  });

  test("a handler's changes hold for its own response only", async () => {
    const { port } = await serve((w, r) => {
      if (r.url.path !== "/change") return;
      w.header().set("Referrer-Policy", w.header().get("Referrer-Policy") + ", origin");
      w.header().del("X-Frame-Options");
    });
    const pick = ({ headers }) => [headers["referrer-policy"], headers["x-frame-options"]];
    expect(pick(await ask(port, "GET /change"))).toEqual([["no-referrer, origin"], undefined]);
    expect(pick(await ask(port, "GET /"))).toEqual([["no-referrer"], ["SAMEORIGIN"]]);
  });

  test("takes options", async () => {
    const { url } = await serve(() => {}, { helmet: { xFrameOptions: { action: "deny" } } });
    await request(url).get("/").expect("X-Frame-Options", "DENY");
  });

  test("runs a nonce function for each request, and survives its failure", async () => {
    let count = 0;
    const nonce = (req, res) => {
      if (req.url === "/fail") throw new Error("no entropy");
      return `'nonce-${(res.locals.nonce = ++count)}'`;
    };
    const helmet = { contentSecurityPolicy: { directives: { scriptSrc: new Set([nonce]) } } };
    const { url, logs } = await serve((w, r) => w.write(String(r.express.res.locals.nonce)), {
      helmet,
    });
    await request(url)
      .get("/")
      .expect("Content-Security-Policy", /'nonce-1'/)
      .expect("1");
    await request(url)
      .get("/")
      .expect("Content-Security-Policy", /'nonce-2'/)
      .expect("2");
    await request(url).get("/fail").expect(500, "Internal Server Error\n");
    expect(logs).toEqual([expect.stringContaining("no entropy")]);
  });
});

// Each of these would outlast the test if its setting were ignored.
describe("limits", () => {
  const reading = HandlerFunc(async (w, r) => w.write(await r.text()));

  test.each([
    ["readHeaderTimeout", "GET / HTTP/1.1\r\nX-Slow: "],
    ["readTimeout", head("POST /", "Content-Length: 9999")],
  ])("%s cuts a client that trickles", async (option, start) => {
    const client = connect((await serve(reading, { [option]: 200 })).port);
    client.socket.write(start);
    let trickled = 0;
    const timer = setInterval(() => client.socket.write("x", () => trickled++), 20);
    await client.closed.finally(() => clearInterval(timer));
    expect(parseResponse(client.received).status).toBe(408);
    expect(trickled).toBeLessThan(40); // twice what fits in the setting, twice over
  });

  test("writeTimeout cuts a slow response", async () => {
    const slow = (w, r) => sleep(60_000, undefined, { signal: r.context().signal });
    expect((await ask((await serve(slow, { writeTimeout: 50 })).port, "GET /")).status).toBe(0);
  });

  test("idleTimeout closes an idle connection, but waits for a handler", async () => {
    const outlasts = async (w) => {
      for (let looks = 0; looks < 2; looks++) await once(server.nodeServer, "timeout");
      await nextTurn();
      w.write("done");
    };
    const { port, server } = await serve(outlasts, { idleTimeout: 150 });
    expect((await send(port, head("GET /"))).body.toString()).toBe("done");
  });

  test("a transfer coding other than chunked is a 501, not a garbled body", async () => {
    const request = head("POST /", "Transfer-Encoding: gzip, chunked") + "0\r\n\r\n";
    expect((await send((await serve(reading)).port, request)).status).toBe(501);
  });

  test("too much header is a 431", async () => {
    const { port } = await serve(() => {}, { maxHeaderBytes: 8000 });
    expect((await ask(port, "GET /", "A: " + "x".repeat(7000))).status).toBe(200);
    expect((await ask(port, "GET /", "A: " + "x".repeat(9000))).status).toBe(431);
    expect((await ask(port, "GET /", ...Array(498).fill("A: 1"))).status).toBe(200);
    expect((await ask(port, "GET /", ...Array(499).fill("A: 1"))).status).toBe(431);
  });
});
