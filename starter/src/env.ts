// Reads .env if it is there. A variable that is already set in the environment keeps its value.
// It uses dotenv and not Node's parseEnv, which loses the setting after a stray space.
import { parse } from "dotenv";
import { existsSync, readFileSync, statSync } from "node:fs";

/** Windows PowerShell's > writes UTF-16. A file's first two bytes, its byte-order mark, say so. */
const ENCODINGS: Record<string, string> = { fffe: "utf-16le", feff: "utf-16be" };

function readSettings(file: string): Record<string, string> {
  // Docker makes a folder in the place of a mounted file that is missing.
  if (!existsSync(file) || statSync(file).isDirectory()) return {};
  const bytes = readFileSync(file);
  const text = new TextDecoder(ENCODINGS[bytes.toString("hex", 0, 2)] ?? "utf-8").decode(bytes);
  const settings = parse(text);
  // UTF-16 without its mark leaves zeros in the text, and an old code page leaves U+FFFD.
  if (text.includes("\0") || Object.values(settings).join().includes("\ufffd")) {
    throw new Error(`${file} has an unknown or mixed encoding. Save it as UTF-8`);
  }
  return settings;
}

for (const [name, value] of Object.entries(readSettings(".env"))) process.env[name] ??= value;
