import { createHash } from "node:crypto";
import fc from "fast-check";

/** Copies of `bytes` with a few bytes changed between `start` and `end`, often to extreme values. */
export function mutationsOf(bytes: Uint8Array, start: number, end: number): fc.Arbitrary<Uint8Array> {
  const value = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
  const edit = fc.tuple(fc.noBias(fc.integer({ min: start, max: end - 1 })), value, fc.constantFrom(1, 1, 4));
  return fc.array(edit, { minLength: 1, maxLength: 4 }).map((edits) => {
    const copy = bytes.slice();
    for (const [offset, byte, length] of edits) copy.fill(byte, offset, Math.min(end, offset + length));
    return copy;
  });
}

/** Mends the checksum of one of our cores, so that the damage reaches the checks behind it. */
export function sealed(bytes: Uint8Array): Uint8Array {
  bytes.set(createHash("sha256").update(bytes.subarray(0, -32)).digest(), bytes.length - 32);
  return bytes;
}
