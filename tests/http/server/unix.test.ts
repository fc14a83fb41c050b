import { existsSync, readFileSync, writeFileSync } from "node:fs";
import net from "node:net";
import tls from "node:tls";
import { HandlerFunc, Server } from "../../../src";
import { socketPathOf } from "../../../src/http/formats/address";
import { connect, head, parseResponse } from "../../support/raw";
import { afterTest, gate, serve, temporaryFolder } from "../../support/serve";

function ask(socket: net.Socket, request = head("GET /", "Connection: close")) {
  const client = connect(0, socket);
  socket.write(request);
  return client.closed.then(parseResponse);
}

test("a Unix socket has helmet and the limits, and its file goes with the server", async () => {
  const path = `${temporaryFolder()}/app.sock`;
  const handler = HandlerFunc((w, r) => w.write(r.remoteAddr));
  const server = new Server({ addr: `unix:${path}`, handler, readHeaderTimeout: 500 });
  afterTest(() => server.close());
  expect(await server.listen()).toEqual({ address: path, family: "unix", port: 0 });
  const { headers, body } = await ask(net.connect(path));
  expect([headers["x-frame-options"], String(body)]).toEqual([["SAMEORIGIN"], "@"]);
  expect((await ask(net.connect(path), "GET")).status).toBe(408);
  await server.shutdown();
  expect(existsSync(path)).toBe(false);
});

test.each([false, true])("shutdown waits for each running request (TLS: %s)", async (isSecure) => {
  const path = `${temporaryFolder()}/app.sock`;
  const [cert, key] = ["cert", "key"].map((name) => readFileSync(`${__dirname}/tls/${name}.pem`));
  const [entered, release] = [gate(), gate()];
  let running = 0;
  const { server } = await serve(
    (w) => {
      if (++running === 2) entered.open();
      return release.opened.then(() => w.write("whole"));
    },
    { addr: `unix:${path}`, tls: isSecure ? { cert, key } : undefined },
  );
  const open = () =>
    isSecure ? tls.connect({ path, servername: "localhost", ca: cert }) : net.connect(path);
  const idle = connect(0, net.connect(path));
  const answers = Promise.all([ask(open()), ask(open())]);
  await entered.opened;
  const stopping = server.shutdown();
  await idle.closed.then(() => release.open());
  expect((await answers).map(({ body }) => String(body))).toEqual(["whole", "whole"]);
  await stopping;
});

test("a path that is taken is refused by name, and left alone", async () => {
  const [file, busy] = ["file", "busy"].map((name) => `${temporaryFolder()}/${name}`);
  writeFileSync(file, "mine");
  await serve(() => {}, { addr: `unix:${busy}` });
  for (const path of [file, busy]) {
    const server = new Server({ addr: `unix:${path}` });
    await expect(server.listen()).rejects.toThrow(`address already in use ${path}`);
    await server.close();
  }
  expect([readFileSync(file, "utf8"), (await ask(net.connect(busy))).status]).toEqual([
    "mine",
    200,
  ]);
});

test("a path must fit, and a host named unix keeps its port", async () => {
  for (const path of ["", `/${"x".repeat(200)}`]) {
    await expect(new Server({ addr: `unix:${path}` }).listen()).rejects.toThrow("a socket's path");
  }
  expect(["unix:8080", "unix:http", "unix:a.sock"].map(socketPathOf)).toEqual([
    undefined,
    undefined,
    "a.sock",
  ]);
});
