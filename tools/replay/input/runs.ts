// The `pid` and `count` columns. A short row can stand for a million references, so it is stored as it is written,
// and expanded when the batches are read.
import type { Batch } from "../trace.ts";
import { quoted, Unreadable } from "./lines.ts";
import type { References } from "./references.ts";

export const LONGEST_RUN = 2 ** 20;
/** This flag marks an entry that is no reference: it holds the count and the process of the entry before it. */
const DETAILS = 0x80;
/** Any other word can name a process. */
const SUMMARY = /^(?:grand )?(?:totals?|sum|average|mean):?$/i;
const BATCH_LENGTH = 1 << 16;

export class Runs {
  /** The numbers, all negative, of the processes that have names. */
  private readonly named = new Map<string, number>();
  private readonly names: string[] = [];
  /** A page has no bits to spare, so each pair of a process and a high half gets a new high half: its index here. */
  private readonly spaces: { pid: number; high: number }[] = [];
  private readonly spacesByPid = new Map<number, Map<number, number>>();

  constructor(
    private readonly out: References,
    private readonly hasProcesses: boolean,
  ) {}

  describeLast(pid: number, count: number): void {
    this.out.addPage(count, pid, DETAILS);
  }

  describeLastInWords(pid = "0", count = "1"): void {
    if (!/^\d+$/.test(count) || Number(count) > LONGEST_RUN)
      throw new Unreadable(`${quoted(count)} is not a count of pages from 0 to ${LONGEST_RUN}`);
    if (SUMMARY.test(pid)) throw new Unreadable("it is a row of totals, and no reference: remove it");
    const isNumber = /^\d{1,9}$/.test(pid);
    if (!isNumber && !this.named.has(pid)) this.named.set(pid, -this.names.push(pid));
    this.describeLast(this.named.get(pid) ?? Number(pid), Number(count));
  }

  /** Puts the process before the name that `nameOf` gives to the page. */
  nameOf(low: number, space: number, nameOf: (low: number, high: number) => string): string {
    if (!this.hasProcesses) return nameOf(low, space);
    const { pid, high } = this.spaces[space];
    return `${pid < 0 ? this.names[-pid - 1] : pid}:${nameOf(low, high)}`;
  }

  async *expanded(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    const [lows, highs] = [new Int32Array(BATCH_LENGTH), new Int32Array(BATCH_LENGTH)];
    const batch = { low: lows, high: highs, flags: new Uint8Array(BATCH_LENGTH) };
    let [low, high, flags, length] = [0, 0, 0, 0];
    for await (const rows of batches) {
      for (let at = 0; at < rows.length; at++) {
        if (rows.flags[at] !== DETAILS) {
          low = rows.low[at];
          high = rows.high[at];
          flags = rows.flags[at];
          continue;
        }
        for (let left = rows.low[at]; left > 0; left--) {
          lows[length] = low;
          highs[length] = this.hasProcesses ? this.spaceOf(rows.high[at], high) : high;
          batch.flags[length++] = flags;
          low = (low + 1) | 0;
          if (low === 0) high = (high + 1) | 0;
          if (length < BATCH_LENGTH) continue;
          yield { ...batch, length };
          length = 0;
        }
      }
    }
    yield { ...batch, length };
  }

  private spaceOf(pid: number, high: number): number {
    const known = this.spacesByPid.get(pid)?.get(high);
    if (known !== undefined) return known;
    const space = this.spaces.push({ pid, high }) - 1;
    this.spacesByPid.set(pid, (this.spacesByPid.get(pid) ?? new Map()).set(high, space));
    return space;
  }
}
