// Reads .env if it is there. A variable that is already set in the environment keeps its value.
import { existsSync, readFileSync } from "node:fs";
import { parseEnv } from "node:util";

if (existsSync(".env")) {
  // TextDecoder drops the byte-order mark that some Windows editors put first.
  const text = new TextDecoder().decode(readFileSync(".env"));
  for (const [name, value] of Object.entries(parseEnv(text))) process.env[name] ??= value;
}
