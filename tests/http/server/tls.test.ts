// tls/ holds a self-signed certificate for localhost, which guards nothing but this test.
import { readFileSync } from "node:fs";
import tls from "node:tls";
import { HandlerFunc, Server } from "../../../src";
import { connect, head, parseResponse } from "../../support/raw";
import { afterTest, gate, serve } from "../../support/serve";

const [cert, key] = [`${__dirname}/tls/cert.pem`, `${__dirname}/tls/key.pem`];

test("serves TLS, and shuts down around a running request and a stalled handshake", async () => {
  const [entered, release] = [gate(), gate()];
  const handler = HandlerFunc(async (w, r) => {
    entered.open();
    await release.opened;
    w.write(JSON.stringify(r.tls));
  });
  const server = new Server({ addr: "127.0.0.1:0", handler });
  afterTest(() => server.close());
  const { port } = await server.listenTLS(cert, key);

  const stalled = connect(port);
  const options = { host: "127.0.0.1", port, servername: "localhost", ca: readFileSync(cert) };
  const client = connect(port, tls.connect(options));
  client.socket.write(head("GET /"));
  await entered.opened;
  const stopping = server.shutdown();
  await stalled.closed;
  release.open();
  expect(JSON.parse(parseResponse(await client.closed).body.toString())).toEqual({
    version: "TLSv1.3",
    cipherSuite: expect.stringMatching(/^TLS_/),
    serverName: "localhost",
  });
  await stopping;
});

test("listenAndServeTLS resolves once stopped, and names a missing file", async () => {
  const server = new Server({ addr: "127.0.0.1:0" });
  await expect(server.listenAndServeTLS("missing.pem", key)).rejects.toThrow("missing.pem");
  const serving = server.listenAndServeTLS(cert, key);
  await server.shutdown();
  await expect(serving).resolves.toBeUndefined();
});

test("tls takes certificates in memory, and can demand the client's", async () => {
  const pair = { cert: readFileSync(cert), key: readFileSync(key) };
  const { port } = await serve(
    (w, r) =>
      w.write(String((r.express.req.socket as tls.TLSSocket).getPeerCertificate().subject.CN)),
    { tls: { ...pair, ca: pair.cert, requestCert: true } },
  );
  const answerTo = (own) => {
    const options = { host: "127.0.0.1", port, servername: "localhost", ca: pair.cert, ...own };
    const client = connect(port, tls.connect(options));
    client.socket.write(head("GET /", "Connection: close"));
    return client.closed;
  };
  expect(await answerTo(pair)).toMatch(/200 OK.*localhost$/s);
  expect(await answerTo({})).toBe("");
});

test("readHeaderTimeout ends a handshake that stalls", async () => {
  const options = { cert: readFileSync(cert), key: readFileSync(key) };
  const { port } = await serve(() => {}, { tls: options, readHeaderTimeout: 100 });
  expect(await connect(port).closed).toBe("");
});

test("a handshake that fails is one log line, and one that succeeds is none", async () => {
  const pair = { cert: readFileSync(cert), key: readFileSync(key) };
  const { port, logs, server } = await serve(() => {}, { tls: pair });
  const options = { host: "127.0.0.1", port, servername: "localhost", ca: pair.cert };
  for (const client of [connect(port, tls.connect(options)), connect(port)]) {
    client.socket.write(head("GET /", "Connection: close"));
    await client.closed;
  }
  await server.shutdown();
  expect(logs).toEqual([
    expect.stringMatching(/^TLS handshake error from 127.0.0.1:\d+: http request$/),
  ]);
});
