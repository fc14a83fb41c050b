// These server-sent events stop when the client leaves. `flush` sends what has
// been written. When the client is gone, `flush` or `sleep` rejects, and the
// handler ends quietly.
import * as http from "express-servemux";
import { setTimeout as sleep } from "node:timers/promises";

export const addr = ":8080";

async function ticks(w: http.ResponseWriter, r: http.Request): Promise<void> {
  w.header().set("Content-Type", "text/event-stream");
  w.header().set("Cache-Control", "no-store");
  const { signal } = r.context();
  for (let tick = 1; tick <= 5; tick++) {
    if (tick > 1) await sleep(250, undefined, { signal });
    w.write(`data: tick ${tick}\n\n`);
    await w.flush();
  }
}

const mux = new http.ServeMux();
mux.handleFunc("GET /ticks", ticks);

export default mux;
if (require.main === module) http.listenAndServe(addr, mux);

// Try it:
//   curl -N localhost:8080/ticks

// Now try: delete the line `await w.flush();`. This page cannot show timing, so
// run the curl line in a terminal. The five ticks now arrive together, at the
// end.
