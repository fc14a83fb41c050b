import type { AddressInfo } from "node:net";
import { joinAddress } from "../../http/formats/address";

/** Says where a server listens, with a URL that can be opened. */
export function listeningLine({ address, family, port }: AddressInfo): string {
  if (family === "unix") return `Listening on unix:${address}`;
  const isEverywhere = address === "::" || address === "0.0.0.0";
  const url = `http://${joinAddress(isEverywhere ? "localhost" : address, port)}`;
  return `Listening on ${url}${isEverywhere ? " (all interfaces)" : ""}`;
}
