import type { Chunks } from "../../base/files/chunks.ts";
import { CR, LF } from "./scan.ts";

/** A text without its first `count` lines. A line ends in LF, CR or both, and the two may lie in different chunks. */
export async function* withoutLines(chunks: Chunks, count: number): Chunks {
  let left = count;
  let isAfterCr = false;
  for await (const chunk of chunks) {
    let at = 0;
    for (; at < chunk.length && (left > 0 || isAfterCr); at++) {
      const isSecondHalf: boolean = isAfterCr && chunk[at] === LF;
      isAfterCr = left > 0 && chunk[at] === CR;
      if (isSecondHalf) continue;
      if (left === 0) break;
      if (isAfterCr || chunk[at] === LF) left--;
    }
    if (at < chunk.length) yield chunk.subarray(at);
  }
}
