import type { Extent } from "./model.ts";

/** Rounding leaves a few bytes at the ends of the heap, which are no block. */
const SMALLEST_BLOCK = 8;

/** The stretches of the heap that no known block covers. */
export function gapsIn(heap: Extent, known: readonly Extent[]): Extent[] {
  const end = heap.address + heap.length;
  const inOrder = [...known, { address: end, length: 0 }].sort((one, other) => one.address - other.address);
  const gaps: Extent[] = [];
  let reached = heap.address;
  for (const { address, length } of inOrder) {
    const gap = Math.min(address, end) - reached;
    if (gap >= SMALLEST_BLOCK) gaps.push({ address: reached, length: gap });
    reached = Math.max(reached, address + length);
  }
  return gaps;
}
