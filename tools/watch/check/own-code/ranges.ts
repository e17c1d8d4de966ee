// Sets of addresses, as lists of ranges in address order that do not overlap.
import { hex } from "../../../../kernel/include/hex.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { counted } from "../../../base/text/wording.ts";
import type { Block } from "../block.ts";

export interface Range {
  readonly start: Address;
  readonly end: Address;
}

export function holds(outer: Range, inner: Range): boolean {
  return outer.start <= inner.start && outer.end >= inner.end;
}

/** A block with its padding. */
export function rangeOf({ start, limit }: Block): Range {
  return { start, end: limit };
}

export function subtract(from: readonly Range[], removed: readonly Range[]): Range[] {
  const left: Range[] = [];
  let next = 0;
  for (const range of from) {
    let { start } = range;
    while (next < removed.length && removed[next].end <= start) next++;
    for (let i = next; i < removed.length && removed[i].start < range.end; i++) {
      if (removed[i].start > start) left.push({ start, end: removed[i].start });
      start = removed[i].end;
    }
    if (start < range.end) left.push({ start, end: range.end });
  }
  return left;
}

/** Ranges that touch become one. */
export function union(first: readonly Range[], second: readonly Range[]): Range[] {
  const joined: Range[] = [];
  for (const range of [...first, ...second].sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && range.start <= last.end)
      joined[joined.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
    else joined.push(range);
  }
  return joined;
}

/** "8 bytes at 0x00102000". */
export function describeRange({ start, end }: Range): string {
  return `${counted(end - start, "byte")} at ${hex(start)}`;
}
