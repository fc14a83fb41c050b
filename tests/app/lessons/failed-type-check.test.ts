// A type check that fails, or never ends, spoils neither the page nor a stop.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { editedProject, runDev } from "../../support/edited-app";
import { shownOn, textOf } from "../../support/pages";
import { freePort, startScript } from "../../support/process";
import { ask, connect, head, parseResponse } from "../../support/raw";
import { sideBySide, until } from "../../support/serve";

const test = sideBySide();
jest.setTimeout(180_000);

/** The one line about the check, on a page that shows all the rest. */
function failureOn(page: string) {
  expect(shownOn(page).answers[0]).toBe("Hello, Gophers!");
  return /The types were not checked: (.*)/.exec(textOf(page))?.[1];
}

test("a broken tsconfig.json is named, and the verdict is back once it is mended", async () => {
  const cwd = editedProject([["gophers", "w.write", "w.statusCode = 404; w.write"]]);
  const config = readFileSync(`${cwd}/tsconfig.json`, "utf8");
  const app = await runDev(cwd, { addr: `127.0.0.1:${await freePort()}` });
  const starts = () => app.run.stdout.split("Listening").length;
  async function pageWith(text: string) {
    const before = starts();
    writeFileSync(`${cwd}/tsconfig.json`, text);
    await until(() => starts() > before, 60_000);
    return app.get("/learn/gophers");
  }

  for (const [from, to, cause] of [
    [
      '"strict": true,',
      '"strict": true',
      /^tsconfig\.json has an error at line 9\. .*',' expected\.$/,
    ],
    ['"strict"', '"<img>"', /Unknown compiler option '<img>'/],
    ['"strict": true', '"moduleResolution": "bundler"', /Option 'bundler' can only be used/],
    [
      '["node"]',
      '["nothing"]',
      /Cannot find type definition file for 'nothing'.* compilerOptions$/,
    ],
  ] as const) {
    const page = await pageWith(config.replace(from, to));
    expect(failureOn(page)).toMatch(cause);
    expect(page).not.toContain("<img>");
  }
  const page = await pageWith(config);
  expect([failureOn(page), shownOn(page).errors.length]).toEqual([undefined, 1]);
});

/** The app, with a check that hangs until a file `fail` exists. A handler says when it is asked. */
async function withStuckCheck() {
  const cwd = editedProject([["gophers", "w.write", 'console.log("asked"); w.write']]);
  writeFileSync(
    `${cwd}/stuck.js`,
    `if (!require("node:worker_threads").isMainThread) {
      const cell = new Int32Array(new SharedArrayBuffer(4));
      while (!require("node:fs").existsSync("fail")) Atomics.wait(cell, 0, 0, 50);
      throw new Error("boom");
    }`,
  );
  return { cwd, ...(await runDev(cwd, { env: { NODE_OPTIONS: "--require ./stuck.js" } })) };
}

test.each(["a stop", "a restart"])(
  "%s waits neither for the check nor for its page",
  async (kind) => {
    const { cwd, run, get } = await withStuckCheck();
    expect(await get("/hello")).toBe("Hello\n");
    const waiting = get("/learn/gophers");
    await until(() => run.stdout.match(/asked/g)?.length === 3);
    if (kind === "a restart") {
      writeFileSync(`${cwd}/src/new.ts`, "");
      await until(() => run.stdout.split("Listening").length === 3, 60_000);
    }
    run.child.kill("SIGTERM");
    // `exited` waits until every process has let go of the output.
    expect([await run.exited, run.stderr]).toEqual([0, ""]);
    expect(failureOn(await waiting)).toMatch(/^the server is stopping.* Load this page again\.$/);
  },
);

test("a check that fails during a stop does not cut a running request", async () => {
  const { cwd, run, port } = await withStuckCheck();
  const client = connect(port);
  client.socket.write(
    head("POST /examples/echo/json", "Content-Length: 1", "Expect: 100-continue"),
  );
  await until(() => client.received);
  run.child.kill("SIGTERM");
  await until(async () => (await ask(port, "GET /hello")).status === 0);
  writeFileSync(`${cwd}/fail`, "");
  await sleep(500); // time enough to crash, for an app that would
  client.socket.write("1");
  expect([parseResponse(await client.closed).status, await run.exited, run.stderr]).toEqual([
    200,
    0,
    "",
  ]);
});

test("a page does not wait for ever", async () => {
  const { get } = await withStuckCheck();
  expect(failureOn(await get("/learn/gophers"))).toBe("the compiler has not finished after 30 s");
});

test.each(["--inspect-brk", "--inspect-wait"])("under %s, only the app waits", async (option) => {
  const cwd = editedProject([["gophers", "w.write", "w.statusCode = 404; w.write"]]);
  const run = startScript("dev", [`${option}=127.0.0.1:0`, "--addr", "127.0.0.1:0"], { cwd });
  await until(() => /ws:\S+\n/.test(run.stderr), 60_000);
  const inspector = new WebSocket(/ws:\S+/.exec(run.stderr)![0]);
  await once(inspector, "open");
  inspector.send(JSON.stringify({ id: 1, method: "Runtime.runIfWaitingForDebugger" }));
  const page = String((await ask(await run.port(), "GET /learn/gophers")).body);
  inspector.terminate();
  expect([failureOn(page), shownOn(page).errors.length]).toEqual([undefined, 1]);
});
