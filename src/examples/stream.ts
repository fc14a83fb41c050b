import { setTimeout as sleep } from "node:timers/promises";
import { type Handler, type Request, type ResponseWriter, ServeMux } from "..";

export const addr = ":8080";

async function ticks(w: ResponseWriter, r: Request): Promise<void> {
  w.header().set("Content-Type", "text/event-stream");
  w.header().set("Cache-Control", "no-store");
  // When the client leaves, flush or sleep rejects, and that ends the handler quietly.
  const { signal } = r.context();
  for (let tick = 1; tick <= 5; tick++) {
    if (tick > 1) await sleep(250, undefined, { signal });
    w.write(`data: tick ${tick}\n\n`);
    await w.flush();
  }
}

export function withMux(): Handler {
  const mux = new ServeMux();
  mux.handleFunc("GET /ticks", ticks);
  return mux;
}
