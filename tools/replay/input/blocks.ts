// Regroups chunks of text so that a parser never sees half a line, or half a word of a very long line.
import type { Chunks } from "../../base/files/chunks.ts";
import { CR, DASH, HASH, isSeparator, LF } from "./scan.ts";

export interface Block {
  /** Ends in a line feed, and is overwritten by the next block. */
  readonly bytes: Buffer;
  /** The line feed is not the input's: the line goes on in the next block. */
  readonly isCut: boolean;
}

const ARROWHEAD = 0x3e;
const STEP_BYTES = 1 << 17;
const LONG_LINE_BYTES = 1 << 17;

/** Yields undefined, and stops, at a word too long to hold. */
export async function* blocksOf(chunks: Chunks): AsyncGenerator<Block | undefined> {
  const work = Buffer.allocUnsafe(2 * (LONG_LINE_BYTES + STEP_BYTES));
  let length = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += STEP_BYTES) {
      const fresh = length;
      length += chunk.copy(work, length, start, Math.min(chunk.length, start + STEP_BYTES));
      let end = endOfLines(work, fresh, length);
      const isCut = end === 0;
      if (isCut && length < LONG_LINE_BYTES) continue;
      if (isCut) end = endOfWords(work, length);
      if (end <= 1 && isCut) return yield undefined;

      // The byte that the line feed replaces is put back. After a lone CR, the two are one line end.
      const isComplete = work[end - 1] === LF;
      const replaced = work[end];
      if (!isComplete) work[end] = LF;
      const bytes = work.subarray(0, isComplete ? end : end + 1);
      const isInComment = isCut && (bytes.includes(HASH) || bytes.includes("//"));
      yield { bytes, isCut };
      work[end] = replaced;
      if (isInComment) work[--end] = HASH;
      work.copyWithin(0, end, length);
      length -= end;
    }
  }
  work[length] = LF;
  if (length > 0) yield { bytes: work.subarray(0, length + 1), isCut: false };
}

/** Where the last whole line ends, or 0. A final CR does not count, since an LF may follow it. */
function endOfLines(work: Buffer, fresh: number, length: number): number {
  for (let at = length - 1; at >= Math.max(0, fresh - 1); at--)
    if (work[at] === LF || (work[at] === CR && at < length - 1)) return at + 1;
  return 0;
}

/** Where the last separator starts, or 0. UTF-8 arrows and full-width commas start with these bytes. */
function endOfWords(work: Buffer, length: number): number {
  let at = length - 1;
  while (at > 0 && !isSeparator(work[at]) && ![0xe2, 0xe3, 0xef].includes(work[at])) at--;
  if (at > 1) return at;
  // A list such as 7-0-1 or 7->0->1 is cut after a dash or an arrow, so that the rest does not start with a minus sign.
  const dash = work.lastIndexOf(DASH, length - 3);
  return dash + (work[dash + 1] === ARROWHEAD ? 2 : 1);
}
