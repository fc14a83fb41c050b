#!/usr/bin/env node
import { parseArgs } from "node:util";
import { examples } from "./app/catalog";
import { explainCommand } from "./app/cli/explain-command";
import { initCommand } from "./app/cli/init-command";
import { serveCommand } from "./app/cli/serve-command";
import { USAGE, UsageError } from "./app/cli/usage";
import { lessonOf } from "./app/lessons/lesson";
import { printable } from "./http/formats/escape";

async function main(): Promise<void> {
  // With no listener, a write to a closed pipe would end the process.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);

  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      addr: { type: "string" },
      quiet: { type: "boolean" },
      list: { type: "boolean" },
      help: { type: "boolean", short: "h" },
    },
  });
  const [name, ...rest] = positionals;

  if (values.help) {
    console.log(USAGE);
  } else if (values.list) {
    for (const { name, main, teaches } of examples.map(lessonOf)) {
      const sentence = teaches.replaceAll("`", "");
      console.log(name.padEnd(18) + (main.addr || "did not load").padEnd(16) + sentence);
    }
  } else if (name === "explain") {
    await explainCommand(rest);
  } else if (name === "init") {
    initCommand(rest);
  } else if (rest.length > 0) {
    throw new UsageError(`one example at a time, not ${positionals.join(" and ")}`);
  } else {
    await serveCommand(name, values);
  }
}

main().catch((thrown: unknown) => {
  const { code, message } = thrown as NodeJS.ErrnoException;
  const isBadOption = code?.startsWith("ERR_PARSE_ARGS");
  if (!(thrown instanceof UsageError) && !isBadOption) throw thrown;
  const line = isBadOption ? message.replace(/(\.\s.*)?$/s, "; see --help") : message;
  console.error(`express-servemux: ${printable(line)}`);
  process.exitCode = 1;
});
