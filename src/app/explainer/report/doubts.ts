// What a verdict rests on, and the explainer is not sure of. These sentences stand above the steps.
import type { Cause } from "../program/dead-code";
import type { Program } from "../program/program";
import type { Start } from "../program/serving";
import { quoted, type Sentence, sentence } from "../reading";
import type { Visit } from "../trace/trace";

/** Each route that wins on the request's way, and that a run of the program may never add. */
export function onDeadRoutes(visits: Visit[], { deadCode }: Program): Sentence[] {
  const muxVisits = visits.filter((visit) => "mux" in visit);
  const winners = new Set(
    muxVisits.map(({ mux, explanation }) => mux.accepted.get(explanation.pattern)),
  );
  return [...winners].flatMap((row) => {
    for (const { line, place } of row?.addedAt ?? []) {
      const cause = deadCode?.causeAt(place);
      if (cause) return inWords(line, cause);
    }
    return [];
  });
}

function inWords(line: number, cause: Cause): Sentence {
  const rests = `This verdict rests on line ${line}`;
  if ("uncalled" in cause) {
    const name = quoted(cause.uncalled);
    return sentence(
      `${rests}, which runs only if the function ${name} does. Nothing here calls that function.`,
      line,
    );
  }
  const { serving, after } = cause;
  const where = after === line ? "which stands" : `which is reached from line ${after},`;
  return sentence(
    `${rests}, ${where} after the serving call on line ${serving}. That call does not return while the server runs.`,
    line,
    after,
    serving,
  );
}

/** For a request that starts at a server whose handler is a guess. */
export function onUnclearServers({ line = 0 }: Start, { unclearHandler }: Program): Sentence[] {
  if (!unclearHandler?.servers.includes(line)) return [];
  return [
    sentence(
      `Line ${unclearHandler.line} gives a server its handler, but the explainer cannot tell which of the servers has it. It assumed that the one on line ${line} does.`,
      unclearHandler.line,
      line,
    ),
  ];
}

/** The layer departs from Go twice behind a prefix. Only a Go program writes `StripPrefix`. */
export function onGo(visits: Visit[]): Sentence[] {
  const isGo = visits.some((visit) => "strip" in visit && visit.strip.name === "StripPrefix");
  const visit = visits
    .filter((one) => "mux" in one)
    .find(({ locationInGo, explanation }) => locationInGo && locationInGo !== explanation.location);
  if (!isGo || !visit || visit.mux.table.translated.size > 0) return [];
  const why = visit.path.startsWith("/")
    ? "Its mux does not put the prefix back."
    : "StripPrefix has taken the first slash of the path, and Go's mux redirects to add one.";
  return [
    sentence(
      `This is the answer of express-servemux. Go redirects to ${visit.locationInGo} instead. ${why}`,
    ),
  ];
}
