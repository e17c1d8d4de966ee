// Ways to damage memory and files.
import fc from "fast-check";
import { WORD } from "../kernel/include/layouts.ts";
import { mutationsOf } from "../test/tools/binary/elf/mutations.ts";
import type { Random } from "./random.ts";

/** The offsets of the words that are not zero. Damage elsewhere is mostly never read. */
export function usedWords(view: DataView, start: number, end: number): number[] {
  const used: number[] = [];
  for (let at = Math.max(start, WORD); at + 2 * WORD <= end; at += WORD)
    if (view.getUint32(at) !== 0) used.push(at);
  return used;
}

/** A new value for the word at `target`. One from another of the `used` words tends to make a cycle. */
export function damaged(random: Random, view: DataView, target: number, used: readonly number[]): number {
  const old = view.getUint32(target, true);
  const other = random.pick(used);
  const nearby = [0, -1, old + 1, old - 1, old + 8, old ^ (1 << random.below(32)), random.below(128)];
  const pointers = [target, other, view.getUint32(other, true), view.getUint32(other, true)];
  return random.pick([...nearby, ...pointers, random.edge(), random.edge(), random.word()]) >>> 0;
}

/** A copy with a few bytes changed between `start` and `end`. */
export function mutated(random: Random, bytes: Uint8Array, start = 0, end = bytes.length): Uint8Array {
  return fc.sample(mutationsOf(bytes, start, end), { seed: random.word() | 0, numRuns: 1 })[0];
}

/** A copy with a few of the words in use changed between `start` and `end`. */
export function withDamagedWords(random: Random, bytes: Uint8Array, start: number, end: number): Uint8Array {
  const copy = new Uint8Array(bytes);
  const view = new DataView(copy.buffer);
  const used = usedWords(view, start, Math.min(end, copy.length));
  for (let count = random.pick([1, 3, 20]); count > 0 && used.length > 0; count--) {
    const target = random.pick(used);
    view.setUint32(target, damaged(random, view, target, used), true);
  }
  return copy;
}

const ODD_NUMBERS = [
  "0",
  "1",
  "-1",
  "7",
  "4096",
  "65536",
  "2147483647",
  "4294967295",
  "1e99",
  "0.5",
  "9".repeat(30),
];

/** A text with a few of its numbers changed. */
export function withOtherNumbers(random: Random, text: string): string {
  const parts = text.split(/(\b\d[\da-f]*\b)/);
  const numbers = parts.length >> 1;
  for (let count = Math.min(1 + random.below(3), numbers); count > 0; count--)
    parts[1 + 2 * random.below(numbers)] = random.pick([
      ...ODD_NUMBERS,
      parts[1 + 2 * random.below(numbers)],
    ]);
  return parts.join("");
}
