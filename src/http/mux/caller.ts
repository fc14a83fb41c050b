/**
 * The file, line and column from which the first of `functions` that is running was called.
 * It goes by functions and not by file names, since a bundler puts everything in one file.
 */
export function callerOf(functions: ((...args: never[]) => unknown)[]): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 2; // a built-in such as forEach has no place; each frame takes time to format
  let place: string | undefined;
  for (const f of functions) {
    const trace = { stack: "" };
    Error.captureStackTrace(trace, f); // which finds no frames unless `f` is running
    if ((place = String(trace.stack).split("\n").map(placeIn).find(Boolean))) break;
  }
  Error.stackTraceLimit = limit;
  return place ?? "an unknown place";
}

/** A frame is `at name (place)` or `at place`, and the place may hold brackets too. */
function placeIn(frame: string): string | undefined {
  const form = frame.endsWith(")") ? /\((.+:\d+:\d+)\)$/ : /^ +at (?:async )?(.+:\d+:\d+)$/;
  return form.exec(frame)?.[1];
}
