// A page gets a swap slot when it is first written out, and keeps it until its process ends.
import type { VirtualAddress } from "../../machine/page-table.ts";
import { PAGE_SHIFT } from "../../machine/ram.ts";
import type { Kernel } from "../core/kernel.ts";
import type { Pid } from "../include/types.ts";
import { giveBack, take } from "./bitmap.ts";
import { outOfSwap } from "./diagnostics.ts";
import { NONE, PTE_SWAPPED } from "./layouts.ts";
import { directoryOf, getEntry } from "./page-tables.ts";

export function newSlot(kernel: Kernel): number {
  const slot = take(kernel.ram, kernel.map.swapSlots);
  return slot === NONE ? outOfSwap(kernel) : slot;
}

export function freeSlot(kernel: Kernel, slot: number): void {
  if (slot !== NONE) giveBack(kernel.ram, kernel.map.swapSlots, slot);
}

/** The MMU ignores the rest of an entry that is not present, so a page's slot is remembered there. */
export function absentEntry(slot: number): number {
  return slot === NONE ? 0 : (slot << PAGE_SHIFT) | PTE_SWAPPED;
}

export function slotFor(kernel: Kernel, pid: Pid, page: VirtualAddress): number {
  return slotIn(getEntry(kernel, directoryOf(kernel, pid), page));
}

/** The slot that an entry which is not present names, or NONE. */
export function slotIn(entry: number): number {
  return entry & PTE_SWAPPED ? entry >>> PAGE_SHIFT : NONE;
}
