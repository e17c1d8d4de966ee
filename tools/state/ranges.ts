import type { ProcessEntry } from "./processes.ts";

export interface Range {
  readonly address: number;
  readonly length: number;
}

export function endOf({ address, length }: Range): number {
  return address + length;
}

export function holds(range: Range, address: number): boolean {
  return address >= range.address && address < endOf(range);
}

export function overlap(one: Range, other: Range): boolean {
  return one.address < endOf(other) && other.address < endOf(one);
}

export function totalOf(ranges: readonly Range[]): number {
  return ranges.reduce((sum, { length }) => sum + length, 0);
}

/** The memory that getstk took for a process. */
export function stackOf({ stackBase, stackLength }: ProcessEntry): Range {
  const length = Math.ceil(stackLength / 8) * 8;
  return { address: stackBase + 4 - length, length };
}
