import { type Batch, JOINED } from "../trace.ts";
import { NONE } from "./scan.ts";

export function isPowerOfTwo(number: number): boolean {
  return /^10*$/.test(number.toString(2));
}

/** The references that have been parsed and not yet handed on. */
export class References {
  low = new Int32Array(0);
  high = new Int32Array(0);
  flags = new Uint8Array(0);
  length = 0;
  private handedOn = 0;

  /** The base-2 logarithm of the page size, or NONE if a shift cannot divide by it. */
  readonly pageShift: number;

  constructor(readonly pageSize: number) {
    this.pageShift = pageSize <= 2 ** 30 && isPowerOfTwo(pageSize) ? Math.log2(pageSize) : NONE;
  }

  /** Drops the last batch, and makes room for `count` more references. */
  reserve(count: number): void {
    const { low, high, flags, handedOn, length } = this;
    this.length -= handedOn;
    this.handedOn = 0;
    if (this.length + count > low.length) {
      const capacity = Math.ceil((this.length + count) * 1.25);
      this.low = new Int32Array(capacity);
      this.high = new Int32Array(capacity);
      this.flags = new Uint8Array(capacity);
    }
    this.low.set(low.subarray(handedOn, length));
    this.high.set(high.subarray(handedOn, length));
    this.flags.set(flags.subarray(handedOn, length));
  }

  addPage(low: number, high: number, flags: number): void {
    const at = this.length++;
    this.low[at] = low;
    this.high[at] = high;
    this.flags[at] = flags;
  }

  addAddress(low: number, high: number, flags: number): void {
    const shift = this.pageShift;
    if (shift === NONE) this.addByDivision(low, high, flags);
    // Two shifts, since JavaScript takes a shift by 32 as one by 0.
    else this.addPage((low >>> shift) | ((high << 1) << (31 - shift)), high >>> shift, flags);
  }

  private addByDivision(low: number, high: number, flags: number): void {
    const address = (high >>> 0) * 2 ** 32 + (low >>> 0);
    if (Number.isSafeInteger(address)) {
      const page = (address - (address % this.pageSize)) / this.pageSize;
      this.addPage(page | 0, (page / 2 ** 32) | 0, flags);
    } else {
      const page = ((BigInt(high >>> 0) << 32n) | BigInt(low >>> 0)) / BigInt(this.pageSize);
      this.addPage(Number(page & 0xffffffffn) | 0, Number(page >> 32n) | 0, flags);
    }
  }

  /** Until the end, the last instruction is kept back: a `W` or a joined reference may still follow. */
  take(isEnd: boolean): Batch {
    let length = this.length;
    if (!isEnd && length > 0) {
      do length--;
      while (length > 0 && this.flags[length] & JOINED);
    }
    this.handedOn = length;
    return { low: this.low, high: this.high, flags: this.flags, length };
  }
}
