import assert from "node:assert/strict";
import { once } from "node:events";
import http from "node:http";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { CASES } from "./cases.js";
import { here, load, NODE, printTable, start } from "./harness.js";
import { SERVERS } from "./throughput.js";

const MiB = 2 ** 20;
const MARKS = [0.5e6, 1e6, 1.5e6, 2e6];

export async function memory() {
  const rows = [];
  // Three processes each, because what the JIT compiler leaves resident differs between them.
  for (const peer of Array(3).fill(["servemux", "express"]).flat()) {
    const testCase = CASES["10-routes"];
    const server = await start(SERVERS[peer], testCase);
    const row = [peer];
    let requests = 0;
    for (const mark of MARKS) {
      while (requests < mark) requests += (await load(server, testCase, 1)).requests;
      row.push(server.residentMiB().toFixed(0));
    }
    server.stop();
    rows.push(row);
  }
  printTable("Resident MiB, by requests served", [
    ["Server", ...MARKS.map((n) => `${n / 1e6} M`)],
    ...rows.toSorted(([a], [b]) => b.localeCompare(a)),
  ]);
}

async function download(url, mib, path = "download") {
  const [response] = await once(http.get(`${url}/${path}/${mib}`), "response");
  let size = 0;
  for await (const chunk of response) {
    // A pause for every MiB keeps the reader far slower than the server.
    if ((size % MiB) + chunk.length >= MiB) await sleep(10);
    size += chunk.length;
  }
  return size;
}

async function upload(url, mib) {
  const request = http.request(`${url}/upload`, { method: "POST" });
  Readable.from(Array(mib).fill(Buffer.alloc(MiB))).pipe(request);
  const [response] = await once(request, "response");
  return Number(await text(response));
}

async function addedMiB(file, transfer) {
  const server = await start([NODE, here(file)], {});
  await transfer(server.url, 1);
  const before = server.residentMiB();
  assert.equal(await transfer(server.url, 1024), 1024 * MiB);
  const added = server.peakMiB() - before;
  server.stop();
  return added.toFixed(0);
}

export async function streams() {
  const rows = [];
  for (const [name, transfer] of Object.entries({
    "To a slow reader": download,
    "A file to a slow reader": (url, mib) => download(url, mib, "file"),
    "From an upload": upload,
  })) {
    const [ours, floor] = [[], []];
    for (let i = 0; i < 3; i++) {
      ours.push(await addedMiB("servers/streams.js", transfer));
      floor.push(await addedMiB("servers/streams-node.js", transfer));
    }
    rows.push([name, ours.join(", "), floor.join(", ")]);
  }
  printTable("MiB added by streaming 1 GiB", [["Direction", "servemux", "node"], ...rows]);
}
