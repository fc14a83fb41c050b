// The limit: no framework, one Set for a router, and every header in a single writeHead.
import { createServer } from "node:http";
import { headers, JSON_TYPE, middleware, prefixes, TEXT } from "./setup.js";

const fixed = [...Object.entries(headers), ...middleware.map((name) => [name, "1"])].flat();
const known = new Set(prefixes);

function answer(res, status, type, body) {
  res.writeHead(status, [
    ...fixed,
    "Content-Type",
    type,
    "Content-Length",
    Buffer.byteLength(body),
  ]);
  res.end(body);
}

const server = createServer((req, res) => {
  const slash = req.url.lastIndexOf("/");
  if (req.url === "/hello") {
    answer(res, 200, TEXT, "Hello, World!");
  } else if (req.url === "/json") {
    const chunks = [];
    req.on("data", (chunk) => chunks.push(chunk));
    req.on("end", () =>
      answer(res, 200, JSON_TYPE, JSON.stringify(JSON.parse(Buffer.concat(chunks)))),
    );
  } else if (known.has(req.url.slice(0, slash))) {
    answer(res, 200, TEXT, `item ${req.url.slice(slash + 1)}`);
  } else {
    answer(res, 404, TEXT, "not found");
  }
});
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
