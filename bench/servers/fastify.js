import helmet from "@fastify/helmet";
import Fastify from "fastify";
import { helmetOptions } from "../cases.js";
import { headers, middleware, prefixes } from "./setup.js";

const app = Fastify();
const addHeaders = (added) =>
  app.addHook("onRequest", (request, reply, done) => {
    reply.headers(added);
    done();
  });

if (process.argv.includes("--fixed-headers")) addHeaders(headers);
else await app.register(helmet, helmetOptions);
for (const name of middleware) addHeaders({ [name]: "1" });
app.get("/hello", () => "Hello, World!");
app.post("/json", (request) => request.body);
for (const prefix of prefixes) app.get(`${prefix}/:id`, (request) => `item ${request.params.id}`);

await app.listen({ host: "127.0.0.1", port: 0 });
console.log(app.server.address().port);
