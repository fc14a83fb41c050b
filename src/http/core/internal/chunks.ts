// A handler may reuse what it has written, so the wire takes a copy. A file's pieces need none.
const givenAway = new WeakSet<Uint8Array>();

/** Promises that nothing will write to `bytes` again. */
export function giveAway(bytes: Buffer): Buffer {
  givenAway.add(bytes);
  return bytes;
}

/** `bytes`, in a form that will stay as it is. */
export function toKeep(bytes: Uint8Array): Buffer {
  return givenAway.has(bytes) ? (bytes as Buffer) : Buffer.from(bytes);
}
