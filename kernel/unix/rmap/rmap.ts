// Reverse mapping: from a frame to every table entry that maps it. The frame's owner leads to the regions that
// could, its offset says where in each, and the entry there says whether it does.

import { PTE_ACCESSED, PTE_PRESENT, type VirtualAddress } from "../../../machine/page-table.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Address, Pid } from "../../include/types.ts";
import { addressOf, ownerOf, pageOf } from "../../paging/frames.ts";
import { PTE_SAVED_DIRTY } from "../../paging/layouts.ts";
import { isbadpid } from "../../process/proctab.ts";
import { descriptorOf, mapCount, offsetIn } from "../frame-descriptor.ts";
import { anonvma, OWNER_ANON, pagedesc, vmregion } from "../layouts.ts";
import { members } from "../list.ts";
import { endOffset, firstOffset, pageAt, pidOf } from "../space/region.ts";
import { clearBits, entryAt, frameIn, MMU_BITS, unmapPage } from "./entries.ts";
import { searchTree } from "./prio-tree.ts";

interface Mapping {
  readonly pid: Pid;
  readonly page: VirtualAddress;
}

/** The regions that cover an offset, among those of an anon_vma or of a file. */
export function regionsShowing(kernel: Kernel, owner: number, offset: number): Address[] {
  if ((owner & OWNER_ANON) === 0) return searchTree(kernel, owner, offset);
  return members(kernel, owner - OWNER_ANON + anonvma.avregions, vmregion.rganonlink).filter(
    (region) => firstOffset(kernel, region) <= offset && offset < endOffset(kernel, region),
  );
}

function mappingsOf(kernel: Kernel, frame: number): Mapping[] {
  if (mapCount(kernel, frame) === 0) return [];
  // Most pages are mapped only where they were faulted in. That saves a walk as long as the process's family.
  const last = { pid: ownerOf(kernel, frame), page: pageOf(kernel, frame) };
  if (
    mapCount(kernel, frame) === 1 &&
    !isbadpid(kernel, last.pid) &&
    frameIn(kernel, entryAt(kernel, last.pid, last.page)) === frame
  )
    return [last];
  const offset = offsetIn(kernel, frame);
  return regionsShowing(kernel, kernel.ram.u32(descriptorOf(kernel, frame) + pagedesc.pgowner), offset)
    .map((region) => ({ pid: pidOf(kernel, region), page: pageAt(kernel, region, offset) }))
    .filter(({ pid, page }) => frameIn(kernel, entryAt(kernel, pid, page)) === frame);
}

/** The descriptor is left with the use and modify bits of them all. */
export function unmapEverywhere(kernel: Kernel, frame: number): void {
  for (const { pid, page } of mappingsOf(kernel, frame)) unmapPage(kernel, pid, page);
}

/** The frame as Xinu's pager and its policies see it: one entry, used or modified if any mapping is. */
export function combinedEntry(kernel: Kernel, frame: number): number {
  let entry =
    addressOf(kernel, frame) | PTE_PRESENT | kernel.ram.u16(descriptorOf(kernel, frame) + pagedesc.pgbits);
  for (const { pid, page } of mappingsOf(kernel, frame)) entry |= entryAt(kernel, pid, page) & MMU_BITS;
  return entry;
}

/** Clears in every mapping the bits that `entry` lacks. One that is not present removes them all. */
export function setCombinedEntry(kernel: Kernel, frame: number, entry: number): void {
  const isPresent = (entry & PTE_PRESENT) !== 0;
  if (!isPresent) unmapEverywhere(kernel, frame);
  for (const { pid, page } of mappingsOf(kernel, frame)) clearBits(kernel, pid, page, MMU_BITS & ~entry);
  const kept = isPresent ? entry & (MMU_BITS | PTE_SAVED_DIRTY) : 0;
  kernel.ram.setU16(descriptorOf(kernel, frame) + pagedesc.pgbits, kept);
}

/** Returns whether any process has used the page since this was last asked. */
export function testAndClearUsed(kernel: Kernel, frame: number): boolean {
  const entry = combinedEntry(kernel, frame);
  if (entry & PTE_ACCESSED) setCombinedEntry(kernel, frame, entry & ~PTE_ACCESSED);
  return (entry & PTE_ACCESSED) !== 0;
}
