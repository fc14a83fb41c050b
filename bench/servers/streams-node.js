// The floor for streams.js: the same transfers, a fresh chunk at a time, on bare node:http.
import { once } from "node:events";
import { createReadStream, truncateSync } from "node:fs";
import { createServer } from "node:http";
import { folderWith } from "./setup.js";

const file = `${folderWith("")}/a.txt`;

const server = createServer(async (req, res) => {
  if (req.method === "POST") {
    let size = 0;
    for await (const chunk of req) size += chunk.length;
    res.write(String(size));
  } else {
    const mib = req.url.split("/").at(-1);
    if (req.url.startsWith("/file/")) {
      truncateSync(file, mib * 2 ** 20);
      return createReadStream(file).pipe(res);
    }
    for (let i = 0; i < mib * 16; i++) {
      if (!res.write(Buffer.alloc(2 ** 16, 1))) await once(res, "drain");
    }
  }
  res.end();
});
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
