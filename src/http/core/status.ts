import { STATUS_CODES } from "node:http";

const WHERE_GO_DIFFERS: Partial<Record<number, string>> = {
  413: "Request Entity Too Large",
  414: "Request URI Too Long",
  416: "Requested Range Not Satisfiable",
  418: "I'm a teapot",
  422: "Unprocessable Entity",
  509: "",
};

/** Go's text for a status, such as "Not Found", or "" if it has none. */
export function statusText(status: number): string {
  return WHERE_GO_DIFFERS[status] ?? STATUS_CODES[status] ?? "";
}

export function allowsBody(status: number): boolean {
  return status >= 200 && status !== 204 && status !== 304;
}

export function assertStatus(status: number): void {
  if (!Number.isInteger(status) || status < 100 || status > 999) {
    throw new RangeError(`a status must be a whole number from 100 to 999; got ${String(status)}`);
  }
}
