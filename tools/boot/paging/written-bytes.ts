// What a process has written in a page, learnt by comparing its frame with how it began. It is kept sparsely, since
// tests touch many pages and write little in each.

import { WORD } from "../../../kernel/include/layouts.ts";
import { PAGE_SIZE, type PhysicalAddress, type Ram } from "../../../machine/ram.ts";

export const WORDS = PAGE_SIZE / WORD;
const HASH_FACTOR = 0x9e3779b1;

/** Three numbers for each word that has been written, in order: its index, a mask of the bits in its written bytes, and its value. */
export type Written = readonly number[];
export const NOTHING: Written = [];

/** How a frame was at some time. */
export interface Snapshot {
  readonly words: Int32Array;
  /** It is 0 for a page of zeros. */
  readonly hash: number;
}

const BLANK: Snapshot = { words: new Int32Array(WORDS), hash: 0 };
/** A typed array is slow to make, and each page fault needs one. So they are used again. */
const spare: Int32Array[] = [];

export function wordsOf(ram: Ram, frame: PhysicalAddress): Int32Array {
  return new Int32Array(ram.buffer, frame, WORDS);
}

export function snapshotOf(now: Int32Array): Snapshot {
  const words = spare.pop() ?? new Int32Array(WORDS);
  let [hash, bits] = [0, 0];
  words.fill(0);
  for (let index = 0; index < WORDS; index++) {
    const word = now[index];
    if (word === 0) continue;
    words[index] = word;
    bits |= word;
    hash ^= hashOf(word, index);
  }
  if (bits === 0) spare.push(words);
  return bits === 0 ? BLANK : { words, hash };
}

/**
 * Adds to `earlier` the bytes that differ from `start`, which must not be used again, and gives the hash of `now`.
 * A word in `lost` keeps the value that it should have had.
 */
export function writtenSince(
  earlier: Written,
  start: Snapshot,
  now: Int32Array,
  lost: ReadonlyMap<number, number> | undefined,
): { written: Written; hash: number } {
  const written: number[] = [];
  const { words } = start;
  let { hash } = start;
  for (let index = 0, at = 0; index < WORDS; index++) {
    const next = at < earlier.length ? earlier[at] : WORDS;
    while (index < next && now[index] === words[index]) index++;
    if (index === WORDS) break;
    const wasWritten = index === next;
    const mask = (wasWritten ? earlier[at + 1] : 0) | bytesWith(now[index] ^ words[index]);
    written.push(index, mask, wasWritten && lost?.has(index) ? earlier[at + 2] : now[index]);
    hash ^= hashOf(words[index], index) ^ hashOf(now[index], index);
    if (wasWritten) at += 3;
  }
  if (start !== BLANK) spare.push(words);
  return { written, hash };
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

/** A page's hash is the exclusive or of these, so it can be brought up to date from the words that have changed. */
function hashOf(word: number, index: number): number {
  const mixed = Math.imul(word ^ Math.imul(index + 1, HASH_FACTOR), HASH_FACTOR);
  return word === 0 ? 0 : Math.imul(mixed ^ (mixed >>> 15), HASH_FACTOR);
}

/** A mask of each whole byte in which a word has a bit. */
function bytesWith(bits: number): number {
  let mask = 0;
  for (let byte = 0xff; byte !== 0; byte <<= 8) if (bits & byte) mask |= byte;
  return mask;
}
