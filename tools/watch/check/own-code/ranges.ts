// Sets of addresses, as lists of ranges in address order that do not overlap.

import { hex } from "../../../../kernel/include/hex.ts";
import { counted } from "../../../base/text/wording.ts";
import type { Bounds } from "../../../state/free-list.ts";
import type { Block } from "../block.ts";

export function holds(outer: Bounds, inner: Bounds): boolean {
  return outer.start <= inner.start && outer.end >= inner.end;
}

/** A block with its padding. */
export function rangeOf({ start, limit }: Block): Bounds {
  return { start, end: limit };
}

export function subtract(from: readonly Bounds[], removed: readonly Bounds[]): Bounds[] {
  const left: Bounds[] = [];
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
export function union(first: readonly Bounds[], second: readonly Bounds[]): Bounds[] {
  const joined: Bounds[] = [];
  for (const range of [...first, ...second].sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && range.start <= last.end)
      joined[joined.length - 1] = { start: last.start, end: Math.max(last.end, range.end) };
    else joined.push(range);
  }
  return joined;
}

/** "8 bytes at 0x00102000". */
export function describeRange({ start, end }: Bounds): string {
  return `${counted(end - start, "byte")} at ${hex(start)}`;
}
