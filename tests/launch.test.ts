// Does what VS Code's debugger does with each configuration in the launch file.
import { on, once } from "node:events";
import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { pathToFileURL } from "node:url";
import { WebSocket } from "ws";
import { configurations } from "../.vscode/launch.json";
import { ROOT, start } from "./support/process";
import { afterTest, sideBySide, until } from "./support/serve";

const test = sideBySide();

const OPEN_FILE = `${ROOT}/src/examples/bookstore/main.ts`;

async function attach({ program, cwd, runtimeArgs }) {
  const fill = (text) => text.replace("${workspaceFolder}", ROOT).replace("${file}", OPEN_FILE);
  const args = ["--inspect-brk=127.0.0.1:0", ...runtimeArgs, fill(program)];
  const run = start(process.execPath, args, { cwd: fill(cwd) });
  await until(() => run.stderr.includes("For help"));
  const socket = new WebSocket(/ws:\S+/.exec(run.stderr)![0]);
  afterTest(() => socket.terminate());
  const messages = on(socket, "message");
  await once(socket, "open");

  const seen: any[] = [];
  const take = async (matches) => {
    while (!seen.some(matches)) seen.push(JSON.parse((await messages.next()).value[0]));
    return seen.splice(seen.findIndex(matches), 1)[0];
  };
  let lastId = 0;
  return {
    async send(method: string, params = {}) {
      const id = ++lastId;
      socket.send(JSON.stringify({ id, method, params }));
      return (await take((message) => message.id === id)).result;
    },
    event: async (method: string, matches = (_params) => true) =>
      (await take((message) => message.method === method && matches(message.params))).params,
  };
}

test.each(configurations)(
  "a breakpoint in the TypeScript holds under $name",
  async (launch) => {
    const { send, event } = await attach(launch);
    const url = pathToFileURL(OPEN_FILE).href;
    const runTo = async (lineNumber: number) => {
      const { breakpointId } = await send("Debugger.setBreakpointByUrl", { url, lineNumber });
      for (;;) {
        await send("Debugger.resume");
        const { hitBreakpoints, callFrames } = await event("Debugger.paused");
        if (hitBreakpoints?.includes(breakpointId)) return callFrames[0];
      }
    };
    await send("Debugger.enable");
    await send("Runtime.runIfWaitingForDebugger");
    await event("Debugger.paused");
    if (launch.program !== "${file}") await runTo(0); // or it has stopped there already

    const { sourceMapURL } = await event("Debugger.scriptParsed", (script) => script.url === url);
    const map = new SourceMap(
      JSON.parse(Buffer.from(sourceMapURL.split(",")[1], "base64").toString()),
    );
    expect(map.payload.sources).toEqual([OPEN_FILE]);
    const line = readFileSync(OPEN_FILE, "utf8")
      .split("\n")
      .findIndex((text) => text.includes('"/book"'));
    const generated = [...Array(500).keys()].find(
      (i) => (map.findEntry(i, 0) as any).originalLine === line,
    );
    const { callFrameId } = await runTo(generated!);

    const expression = "mux.routes().map((route) => route.pattern).join()";
    const { result } = await send("Debugger.evaluateOnCallFrame", { callFrameId, expression });
    expect(result.value).toBe("/health,/health2");
  },
  120_000,
);
