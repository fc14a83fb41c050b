const NAMED_PORTS = new Map(Object.entries({ http: 80, https: 443 }));

/** Parses Go's forms: ":3000", "localhost:3000", "[::1]:0", ":http". No host means every one. */
export function parseAddress(addr: string): { host: string | undefined; port: number } {
  const fail = (fault: string): never => {
    throw new RangeError(`bad address ${JSON.stringify(addr)}: ${fault}`);
  };
  const forms = 'host:port, such as ":3000", "127.0.0.1:3000" or "[::1]:3000", or as "unix:/path"';
  const [, ipv6, name, portText = ""] =
    /^(?:\[([^[\]]+)\]|([^:[\]\s]*)):([^:]*)$/.exec(addr) ?? fail(`write it as ${forms}`);
  const port = /^\d*$/.test(portText) ? Number(portText) : NAMED_PORTS.get(portText);
  if (port === undefined || port > 65535) return fail("the port must be a number from 0 to 65535");
  return { host: ipv6 ?? (name === "" ? undefined : name), port };
}

export function joinAddress(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** The longest path that a Unix socket can have. Some versions of Node cut it silently. */
const MAX_SOCKET_PATH_BYTES = process.platform === "linux" ? 107 : 103;

/** The path in "unix:/run/app.sock", or undefined for any other address, such as "unix:80". */
export function socketPathOf(addr: string): string | undefined {
  const path = /^unix:(.*)$/s.exec(addr)?.[1];
  if (path === undefined || /^\d+$/.test(path) || NAMED_PORTS.has(path)) return undefined;
  if (path !== "" && Buffer.byteLength(path) <= MAX_SOCKET_PATH_BYTES) return path;
  const fault = `a socket's path must have from 1 to ${MAX_SOCKET_PATH_BYTES} bytes`;
  throw new RangeError(`bad address ${JSON.stringify(addr)}: ${fault}`);
}
