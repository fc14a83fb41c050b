// The one short cut for speed. When Server made `req` and `res` and has no middleware of its own,
// a request skips Express's router, and the response's headers wait in a plain list.
import type { Request as ExpressRequest, Response as ExpressResponse } from "express";
import { OutgoingMessage } from "node:http";
import type { Header } from "../core/header";
import { ResponseFields } from "../node/live-fields";

const HEADER_GETTERS = ["getHeader", "getHeaders", "getHeaderNames", "hasHeader"] as const;

/** Does what was skipped, before Express code can tell. `header` then lives on `res`. */
export function leaveShortCut(req: ExpressRequest, res: ExpressResponse, header: Header): void {
  req.res = res;
  req.originalUrl = req.url;
  req.baseUrl = "";
  req.params = Object.create(null) as ExpressRequest["params"];
  res.locals = Object.create(null) as ExpressResponse["locals"];

  // Node keeps no record of headers that were sent as a list, and takes none afterwards.
  const store = res.headersSent ? new OutgoingMessage() : res;
  if (store !== res) {
    for (const name of HEADER_GETTERS) Object.assign(res, { [name]: store[name].bind(store) });
  }
  const lines = header.fields.lines();
  for (let i = 0; i < lines.length; i += 2) {
    const [name, value] = [lines[i] ?? "", lines[i + 1] ?? ""];
    // appendHeader would do for a name's first line too, but takes twice as long.
    if (lines.indexOf(name) === i) store.setHeader(name, value);
    else store.appendHeader(name, value);
  }
  header.fields = new ResponseFields(store);
}
