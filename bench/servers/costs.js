// The default limits, and a route for each way of reading that costs.js asks about.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { parseUrlencoded } from "../../dist/http/formats/urlencoded.js";
import { ServeMux, Server } from "../../dist/index.js";
import { median } from "../harness.js";

const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();

const mux = new ServeMux();
mux.handleFunc("/form", async (w, r) => w.write(`${(await r.formValue("a")).length}`));
mux.handleFunc("/bytes", async (w, r) => w.write(`${(await r.bytes()).length}`));
mux.handleFunc("/path/{rest}", (w, r) =>
  w.write(`${r.pathValue("rest").length + r.url.path.length}`),
);
mux.handleFunc("/each", async (w, r) => {
  await r.parseForm();
  for (const name of r.postForm.keys()) await r.formValue(name);
});
mux.handleFunc("/stall", (w) => {
  w.write(String(delay.max / 1e6));
  delay.reset();
});
mux.handleFunc("/compare", async (w, r) => {
  const body = await r.bytes();
  const time = (decode) => {
    const began = performance.now();
    decode();
    return performance.now() - began;
  };
  // In turns, so that both meet the heap in the same state.
  const runs = Array.from({ length: 15 }, () => [
    time(() => parseUrlencoded(body, undefined, 1).value("a")),
    time(() => new URLSearchParams(body.toString()).get("a")),
  ]);
  w.write([0, 1].map((i) => median(runs.map((run) => run[i])).toFixed(0)).join(" "));
});

console.log((await new Server({ addr: "127.0.0.1:0", handler: mux }).listen()).port);
