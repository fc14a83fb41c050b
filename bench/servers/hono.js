import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { headers, middleware, prefixes } from "./setup.js";

const app = new Hono();
// Hono's secureHeaders spells the policy differently, so helmet's lines are set as they are.
for (const added of [headers, ...middleware.map((name) => ({ [name]: "1" }))]) {
  const entries = Object.entries(added);
  app.use(async (c, next) => {
    for (const [name, value] of entries) c.header(name, value);
    await next();
  });
}
app.get("/hello", (c) => c.text("Hello, World!"));
app.post("/json", async (c) => c.json(await c.req.json()));
for (const prefix of prefixes) app.get(`${prefix}/:id`, (c) => c.text(`item ${c.req.param("id")}`));

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: 0 }, ({ port }) => console.log(port));
