import { PTE_ACCESSED, type VirtualAddress } from "../../../machine/page-table.ts";
import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Pid } from "../../include/types.ts";
import { NONE } from "../../paging/layouts.ts";
import { isPinned } from "../../paging/pins.ts";
import { mapCount } from "../frame-descriptor.ts";
import { PTE_WIRED, vmspace } from "../layouts.ts";
import { canLeave, evict } from "../reclaim/evict.ts";
import { clearBits, entryAt, frameIn, pagesOf, unmapPage } from "../rmap/entries.ts";
import { spaceEnd, spaceOf } from "../space/space.ts";

/**
 * A one-bit clock over the pages of one process. It takes one from the process, and evicts it unless another
 * maps it too. Returns false if all are locked or pinned.
 */
export function replaceLocally(kernel: Kernel, pid: Pid): boolean {
  for (const page of twoLaps(kernel, pid)) {
    const entry = entryAt(kernel, pid, page);
    const frame = frameIn(kernel, entry);
    if (frame === NONE || entry & PTE_WIRED || isPinned(kernel, frame)) continue;
    if (entry & PTE_ACCESSED) {
      clearBits(kernel, pid, page, PTE_ACCESSED);
      continue;
    }
    unmapPage(kernel, pid, page);
    if (mapCount(kernel, frame) === 0 && canLeave(kernel, frame)) evict(kernel, frame);
    kernel.ram.setU32(spaceOf(kernel, pid) + vmspace.sphand, page + PAGE_SIZE);
    return true;
  }
  return false;
}

function* twoLaps(kernel: Kernel, pid: Pid): Generator<VirtualAddress, void, void> {
  const [start, end] = [kernel.map.privateHeap, spaceEnd(kernel, pid)];
  const hand = Math.min(Math.max(kernel.ram.u32(spaceOf(kernel, pid) + vmspace.sphand), start), end);
  yield* pagesOf(kernel, pid, hand, end);
  yield* pagesOf(kernel, pid, start, end);
  yield* pagesOf(kernel, pid, start, hand);
}
