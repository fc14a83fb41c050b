/**
 * The file, line and column from which the first of `functions` that is running was called.
 * It goes by functions and not by file names, since a bundler puts everything in one file.
 */
export function callerOf(functions: ((...args: never[]) => unknown)[]): string {
  const limit = Error.stackTraceLimit;
  try {
    // A prepareStackTrace hook expects a real Error. This one needs no frames of its own.
    Error.stackTraceLimit = 0;
    const trace = new Error();
    // Two, since a built-in such as forEach has no place. No more, since each takes time to format.
    Error.stackTraceLimit = 2;
    for (const f of functions) {
      Error.captureStackTrace(trace, f); // which finds no frames unless `f` is running
      const place = String(trace.stack).split("\n").map(placeIn).find(Boolean);
      if (place) return place;
    }
    return "an unknown place";
  } finally {
    Error.stackTraceLimit = limit;
  }
}

/** A frame is `at name (place)` or `at place`, and the place may hold brackets too. */
function placeIn(frame: string): string | undefined {
  const form = frame.endsWith(")") ? /\((.+:\d+:\d+)\)$/ : /^ +at (?:async )?(.+:\d+:\d+)$/;
  return form.exec(frame)?.[1];
}
