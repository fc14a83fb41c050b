import corsMiddleware from "cors";
import express from "express";
import helmet from "helmet";
import { helmetOptions } from "../cases.js";
import { cors, fileSize, folderWith, middleware, prefixes, TEXT } from "./setup.js";

const app = express().use(helmet(helmetOptions));
if (process.argv.includes("--no-etag")) app.disable("etag");
if (cors) app.use(corsMiddleware());
if (fileSize) app.use("/files", express.static(folderWith("x".repeat(fileSize))));
for (const name of middleware) {
  app.use((req, res, next) => {
    res.set(name, "1");
    next();
  });
}
app.get("/hello", (req, res) => res.type(TEXT).send("Hello, World!"));
app.post("/json", express.json(), (req, res) => res.json(req.body));
for (const prefix of prefixes) {
  app.get(`${prefix}/:id`, (req, res) => res.type(TEXT).send(`item ${req.params.id}`));
}

const server = app.listen(0, "127.0.0.1", () => console.log(server.address().port));
