import type { Kernel } from "../../kernel/kernel.ts";
import { describeUnowned, holdsPage, isAmongFrames } from "./frames.ts";

/** The memory that one allocator, or the buddy allocator with the slabs in it, hands out. */
export interface Heap {
  readonly start: number;
  readonly end: number;
  readonly isPrivate?: boolean;
  /** What lies at an address that no live block has, to follow "this is". */
  unowned(address: number): string;
  /** Whether the kernel has put something of its own at an address that was freed. */
  isReused?(address: number): boolean;
}

/** The heap that an address lies in. It must lie in one. */
export function heapAt(kernel: Kernel, address: number): Heap {
  const { heapEnd, privateHeap, frames } = kernel.map;
  if (address >= privateHeap)
    return {
      start: privateHeap,
      end: 2 ** 32,
      isPrivate: true,
      unowned: () => "free memory, which vgetmem will hand out",
    };
  if (isAmongFrames(kernel, address))
    return {
      start: frames.items.base,
      end: privateHeap,
      unowned: (at) => describeUnowned(kernel, at),
      isReused: (at) => holdsPage(kernel, at),
    };
  return {
    start: 0,
    end: heapEnd,
    unowned: () => "not allocated: the free list keeps its links in such memory, and getmem will hand it out",
  };
}
