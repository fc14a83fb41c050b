import corsMiddleware from "cors";
import express from "express";
import helmet from "helmet";
import {
  fromExpress,
  HandlerFunc,
  serveFile,
  ServeMux,
  Server,
  toExpress,
} from "../../dist/index.js";
import { helmetOptions } from "../cases.js";
import { cors, fileSize, folderWith, JSON_TYPE, middleware, mounted, prefixes } from "./setup.js";

const mux = new ServeMux();
if (cors) mux.use(fromExpress(corsMiddleware()));
if (fileSize) {
  const file = `${folderWith("x".repeat(fileSize))}/a.txt`;
  mux.handleFunc("GET /files/a.txt", (w, r) => serveFile(w, r, file));
}
for (const name of middleware) {
  mux.use((next) =>
    HandlerFunc((w, r) => {
      w.header().set(name, "1");
      return next.serveHTTP(w, r);
    }),
  );
}
mux.handleFunc("GET /hello", (w) => w.write("Hello, World!"));
mux.handleFunc("POST /json", async (w, r) => {
  const value = await r.json();
  w.header().set("Content-Type", JSON_TYPE);
  w.write(JSON.stringify(value));
});
for (const prefix of prefixes) {
  mux.handleFunc(`GET ${prefix}/{id}`, (w, r) => w.write(`item ${r.pathValue("id")}`));
}

if (mounted) {
  const app = express().use(helmet(helmetOptions), toExpress(mux));
  const server = app.listen(0, "127.0.0.1", () => console.log(server.address().port));
} else {
  console.log((await new Server({ addr: "127.0.0.1:0", handler: mux }).listen()).port);
}
