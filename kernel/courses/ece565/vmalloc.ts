import {
  entryBase,
  PTE_PRESENT,
  TABLE_SPAN,
  UNMAPPED,
  type VirtualAddress,
} from "../../../machine/page-table.ts";
import { PAGE_SHIFT, PAGE_SIZE } from "../../../machine/ram.ts";
import type { Kernel } from "../../core/kernel.ts";
import { OK } from "../../include/constants.ts";
import { WORD } from "../../include/layouts.ts";
import type { Address, Pid, Status, Syserr } from "../../include/types.ts";
import { discardPage, heapEndOf } from "../../paging/address-space.ts";
import { isFull, takenCount } from "../../paging/bitmap.ts";
import { frameAt, frameState, ownerOf, slotOf } from "../../paging/frames.ts";
import { FR_FREE, NONE } from "../../paging/layouts.ts";
import { directoryOf, findEntry, getEntry, holdTable, pagesWithEntries } from "../../paging/page-tables.ts";
import { addRange, freeRangesOf, takeRange } from "../../paging/ranges.ts";
import { slotIn } from "../../paging/swap.ts";
import { getpid, isbadpid } from "../../process/proctab.ts";

/** Where the next search of a process starts, for next fit. */
export function roverOf({ map }: Kernel, pid: Pid): Address {
  return map.profileState + pid * WORD;
}

/** Takes whole pages, and the tables for them. A page takes a frame only when it is touched. */
export function vmalloc(kernel: Kernel, nbytes: number, nextFit: boolean): VirtualAddress | Syserr {
  const { ram, map } = kernel;
  const pid = getpid(kernel);
  const size = Math.ceil(nbytes / PAGE_SIZE) * PAGE_SIZE;
  if (size === 0) return kernel.refuse("the size is 0");
  const address =
    (nextFit ? firstFit(kernel, pid, size, ram.u32(roverOf(kernel, pid))) : undefined) ??
    firstFit(kernel, pid, size, 0);
  if (address === undefined || isFull(ram, map.vmemblks.taken))
    return kernel.refuse(`no free range of this process holds ${size} bytes`);

  const directory = directoryOf(kernel, pid);
  const missing: VirtualAddress[] = [];
  for (let base = address - (address % TABLE_SPAN); base < address + size; base += TABLE_SPAN)
    if (findEntry(kernel, directory, base) === UNMAPPED) missing.push(base);
  const spare = map.pageTables.taken.length - takenCount(ram, map.pageTables.taken);
  if (missing.length > spare)
    return kernel.refuse(`it needs ${missing.length} page tables, and ${spare} are left`);

  for (const base of missing) holdTable(kernel, directory, base, +1);
  takeRange(kernel, pid, address, size);
  ram.setU32(roverOf(kernel, pid), address + size);
  return address;
}

/** One call may span several allocations. If any page is not allocated, it frees nothing. */
export function vfree(kernel: Kernel, address: VirtualAddress, nbytes: number): Status {
  const pid = getpid(kernel);
  const start = address - (address % PAGE_SIZE);
  const size = Math.ceil(nbytes / PAGE_SIZE) * PAGE_SIZE;
  if (size === 0) return kernel.refuse("the size is 0");
  const status = addRange(kernel, pid, start, size);
  if (status === OK)
    for (let page = start; page < start + size; page += PAGE_SIZE) discardPage(kernel, pid, page);
  return status;
}

export function isAllocated(kernel: Kernel, pid: Pid, address: VirtualAddress): boolean {
  if (address < kernel.map.privateHeap || address >= heapEndOf(kernel, pid)) return false;
  return !freeRangesOf(kernel, pid).some(({ start, end }) => address >= start && address < end);
}

/** The identity-mapped pages count too. */
export function allocated_virtual_pages(kernel: Kernel, pid: Pid): number {
  if (isbadpid(kernel, pid)) return 0;
  return (
    freeRangesOf(kernel, pid).reduce(
      (bytes, { start, end }) => bytes - (end - start),
      heapEndOf(kernel, pid),
    ) >>> PAGE_SHIFT
  );
}

export function used_ffs_frames(kernel: Kernel, pid: Pid): number {
  let count = 0;
  for (let frame = 0; frame < kernel.map.frametab.length; frame++)
    if (frameState(kernel, frame) !== FR_FREE && ownerOf(kernel, frame) === pid) count++;
  return count;
}

/** A page that is back in a frame still has its slot. */
export function used_swap_frames(kernel: Kernel, pid: Pid): number {
  if (isbadpid(kernel, pid)) return 0;
  const directory = directoryOf(kernel, pid);
  let count = 0;
  for (const page of pagesWithEntries(kernel, directory, kernel.map.privateHeap, heapEndOf(kernel, pid))) {
    const entry = getEntry(kernel, directory, page);
    const slot = entry & PTE_PRESENT ? slotOf(kernel, frameAt(kernel, entryBase(entry))) : slotIn(entry);
    if (slot !== NONE) count++;
  }
  return count;
}

function firstFit(kernel: Kernel, pid: Pid, size: number, from: VirtualAddress): VirtualAddress | undefined {
  const range = freeRangesOf(kernel, pid).find(({ start, end }) => end - Math.max(start, from) >= size);
  return range && Math.max(range.start, from);
}
