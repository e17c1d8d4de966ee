import { UsageError } from "../base/usage-error.ts";
import { ABSENT, PageIds } from "./page-ids.ts";
import { type Batch, WRITE } from "./trace.ts";

/** The next use of a page that has none. */
export const NEVER = 0;
/** A trace of this many references takes from 1 to 2 GiB to hold. */
export const MOST_REFERENCES = 2 ** 28;

const CHUNK_SHIFT = 16;
const CHUNK_REFERENCES = 1 << CHUNK_SHIFT;
const OFFSET = CHUNK_REFERENCES - 1;

/**
 * A whole trace, which can tell when each page is next used. Time counts from 0. A reference takes 4 bytes,
 * and 4 more only if it is its page's last in a chunk: the other next uses are found as the chunk is read.
 */
export class Future {
  length = 0;
  readonly pages = new PageIds();
  /** The uses, in chunks so that growing copies nothing. A use is twice the page's id, plus 1 for a write. */
  private readonly chunks: Int32Array[] = [];
  /** For each chunk, the next uses that lie beyond it, in the order in which a backward scan needs them. */
  private beyond: Int32Array[] | undefined;

  add({ low, high, flags, length }: Batch): void {
    if (this.length + length > MOST_REFERENCES)
      throw new UsageError(
        `opt must hold the whole trace in memory, and this one has over ${MOST_REFERENCES} references`,
      );
    const { pages, chunks } = this;
    for (let at = 0; at < length; at++) {
      const time = this.length++;
      if ((time & OFFSET) === 0) chunks.push(new Int32Array(CHUNK_REFERENCES));
      let id = pages.find(low[at], high[at]);
      if (id === ABSENT) id = pages.add(low[at], high[at]);
      chunks[time >> CHUNK_SHIFT][time & OFFSET] = (id << 1) | (flags[at] & WRITE);
    }
  }

  /** Once the trace is complete: its chunks in order, each with its next uses, in an array that is reused. */
  *read(): Generator<[uses: Int32Array, nextUses: Int32Array]> {
    this.beyond ??= this.linkChunks();
    const seenAt = new Int32Array(this.pages.size).fill(ABSENT);
    const nextUses = new Int32Array(Math.min(this.length, CHUNK_REFERENCES));
    for (const [chunk, beyond] of this.beyond.entries()) {
      const uses = this.usesIn(chunk);
      const start = chunk << CHUNK_SHIFT;
      for (let at = uses.length - 1, taken = 0; at >= 0; at--) {
        const page = uses[at] >> 1;
        nextUses[at] = seenAt[page] >= start ? seenAt[page] : beyond[taken++];
        seenAt[page] = start + at;
      }
      yield [uses, nextUses];
    }
  }

  private linkChunks(): Int32Array[] {
    const nextUse = new Int32Array(this.pages.size).fill(NEVER);
    const found = new Int32Array(Math.min(this.length, CHUNK_REFERENCES));
    const beyond: Int32Array[] = [];
    for (let chunk = this.chunks.length - 1; chunk >= 0; chunk--) {
      const uses = this.usesIn(chunk);
      const start = chunk << CHUNK_SHIFT;
      let count = 0;
      for (let at = uses.length - 1; at >= 0; at--) {
        const page = uses[at] >> 1;
        if (nextUse[page] === NEVER || nextUse[page] >= start + uses.length) found[count++] = nextUse[page];
        nextUse[page] = start + at;
      }
      beyond.push(found.slice(0, count));
    }
    return beyond.reverse();
  }

  private usesIn(chunk: number): Int32Array {
    return this.chunks[chunk].subarray(0, this.length - (chunk << CHUNK_SHIFT));
  }
}
