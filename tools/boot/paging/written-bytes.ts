// What a process has written in a page, learnt by comparing its frame with how it began. It is kept sparsely, since
// tests touch many pages and write little in each.

import { WORD } from "../../../kernel/include/layouts.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { PAGE_SIZE, type Ram } from "../../../machine/ram.ts";

export const WORDS = PAGE_SIZE / WORD;
const BLANK = new Int32Array(WORDS);
const HASH_FACTOR = 0x9e3779b1;
const scratch = new Int32Array(3 * WORDS);

/** Three numbers for each word that has been written, in order: its index, a mask of the bits in its written bytes, and its value. */
export type Written = Int32Array;
export const NOTHING: Written = new Int32Array();

export function wordsOf(ram: Ram, frame: PhysicalAddress): Int32Array {
  return new Int32Array(ram.buffer, frame, WORDS);
}

/** It is 0 for a page of zeros. */
export function hashOf(words: Int32Array): number {
  let hash = 0;
  for (let index = 0; index < WORDS; index++)
    if (words[index] !== 0) hash = Math.imul(hash + words[index] + index, HASH_FACTOR) ^ (hash >>> 15);
  return hash;
}

export function copyOf(words: Int32Array): Int32Array {
  let bits = 0;
  for (let index = 0; index < WORDS && bits === 0; index++) bits = words[index];
  return bits === 0 ? BLANK : words.slice();
}

/** Adds to `earlier` the bytes that differ from `start`. A word in `lost` keeps the value that it should have had. */
export function writtenSince(
  earlier: Written,
  start: Int32Array,
  now: Int32Array,
  lost: ReadonlyMap<number, number> | undefined,
): Written {
  let length = 0;
  for (let index = 0, at = 0; index < WORDS; index++) {
    const wasWritten = at < earlier.length && earlier[at] === index;
    if (!wasWritten && now[index] === start[index]) continue;
    const isLost = wasWritten && lost?.has(index);
    scratch[length++] = index;
    scratch[length++] = (wasWritten ? earlier[at + 1] : 0) | bytesWith(now[index] ^ start[index]);
    scratch[length++] = isLost ? earlier[at + 2] : now[index];
    if (wasWritten) at += 3;
  }
  return length === 0 ? NOTHING : scratch.slice(0, length);
}

/** By index, the value that each word should have whose written bytes are not in `now`. Undefined if all are. */
export function lostIn(written: Written, now: Int32Array): Map<number, number> | undefined {
  let lost: Map<number, number> | undefined;
  for (let at = 0; at < written.length; at += 3) {
    const [index, mask] = [written[at], written[at + 1]];
    if (((now[index] ^ written[at + 2]) & mask) === 0) continue;
    lost ??= new Map();
    lost.set(index, (now[index] & ~mask) | (written[at + 2] & mask));
  }
  return lost;
}

export function writtenAt(written: Written, index: number): number | undefined {
  for (let at = 0; at < written.length; at += 3) if (written[at] === index) return written[at + 2];
  return undefined;
}

/** A mask of each whole byte in which a word has a bit. */
function bytesWith(bits: number): number {
  let mask = 0;
  for (let byte = 0xff; byte !== 0; byte <<= 8) if (bits & byte) mask |= byte;
  return mask;
}
