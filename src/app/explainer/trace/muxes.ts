// Puts tables into real ServeMux objects.
import { notFoundHandler, ServeMux } from "express-servemux";
import type { UnreadLine } from "../reading";
import type { Row, Table } from "../program/tables";

export interface Mux {
  table: Table;
  serveMux: ServeMux;
  /** The rows that it has taken, by their patterns. */
  accepted: Map<string, Row>;
  /** Why it refused the others. */
  faults: UnreadLine[];
}

export function muxOf(table: Table): Mux {
  const mux: Mux = { table, serveMux: new ServeMux(), accepted: new Map(), faults: [] };
  for (const row of table.rows) {
    const refusal = tryToHandle(mux.serveMux, row.pattern);
    if (refusal) mux.faults.push(faultOf(row, refusal, mux));
    else mux.accepted.set(row.pattern, row);
  }
  return mux;
}

/** Returns the mux's reason, if it refuses the pattern. */
export function tryToHandle(mux: ServeMux, pattern: string): string | undefined {
  try {
    mux.handle(pattern, notFoundHandler());
    return undefined;
  } catch (thrown) {
    if ((thrown as Error).name !== "PatternError") throw thrown;
    return (thrown as Error).message;
  }
}

/** A conflict names the call that registered each pattern. Here their lines say more. */
function faultOf({ line }: Row, message: string, { serveMux, accepted }: Mux): UnreadLine {
  const site = `(${serveMux.routes()[0]?.registeredAt})`;
  const rival = [...accepted.values()].find(({ pattern }) =>
    message.includes(`with pattern ${JSON.stringify(pattern)} ${site}`),
  )?.line;
  const fault = message.replace(site, `(line ${line})`).replace(site, `(line ${rival})`);
  return { line, fault, rival };
}
