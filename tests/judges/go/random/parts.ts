import fc from "fast-check";

export function oneOf<T>(...values: T[]): fc.Arbitrary<T> {
  return fc.constantFrom(...values);
}

/** `usual`, `odds` times as often as `rare`. */
export function mostly<T>(
  usual: fc.Arbitrary<T>,
  rare: fc.Arbitrary<T>,
  odds = 4,
): fc.Arbitrary<T> {
  return fc.oneof({ arbitrary: usual, weight: odds }, { arbitrary: rare, weight: 1 });
}

export function joined(part: fc.Arbitrary<string>, separator: string, maxLength: number) {
  return fc.array(part, { maxLength, size: "max" }).map((parts) => parts.join(separator));
}

/** Short text made of the given pieces. */
export function textOf(...pieces: string[]): fc.Arbitrary<string> {
  return joined(oneOf(...pieces), "", 6);
}
