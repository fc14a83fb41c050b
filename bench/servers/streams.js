import { truncateSync } from "node:fs";
import { serveFile, ServeMux, Server } from "../../dist/index.js";
import { folderWith } from "./setup.js";

const file = `${folderWith("")}/a.txt`;

const mux = new ServeMux();
mux.handleFunc("GET /download/{mib}", async (w, r) => {
  const chunk = Buffer.alloc(2 ** 16);
  for (let i = 0; i < r.pathValue("mib") * 16; i++) {
    w.write(chunk);
    await w.flush();
  }
});
mux.handleFunc("GET /file/{mib}", (w, r) => {
  truncateSync(file, r.pathValue("mib") * 2 ** 20);
  return serveFile(w, r, file);
});
mux.handleFunc("POST /upload", async (w, r) => {
  let size = 0;
  for await (const chunk of r.body) size += chunk.length;
  w.write(String(size));
});

console.log((await new Server({ addr: "127.0.0.1:0", handler: mux }).listen()).port);
