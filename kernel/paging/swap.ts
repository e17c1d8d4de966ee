// A page gets a swap slot when it is first written out, and keeps it until its process ends.
import { PAGE_SHIFT } from "../../machine/ram.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { giveBack, take } from "./bitmap.ts";
import { NONE, PTE_SWAPPED } from "./layouts.ts";

export function newSlot(kernel: Kernel): number {
  const { swapSlots } = kernel.map;
  const slot = take(kernel.ram, swapSlots);
  if (slot === NONE)
    halt(kernel, "exhausted", {
      kind: "out-of-swap",
      message: `a dirty page must be written out to free a frame, and all ${swapSlots.length} swap slots are in use`,
      notes: ["write to fewer pages, or raise --swap-pages or --frames"],
    });
  return slot;
}

/** Does nothing for NONE. */
export function freeSlot(kernel: Kernel, slot: number): void {
  if (slot !== NONE && !kernel.profile.fixedSlot) giveBack(kernel.ram, kernel.map.swapSlots, slot);
}

/** The table entry for a page that has left its frame. It is 0 if there is no slot to remember. */
export function absentEntry(kernel: Kernel, slot: number): number {
  return slot === NONE || kernel.profile.fixedSlot ? 0 : (slot << PAGE_SHIFT) | PTE_SWAPPED;
}

/** The slot that an entry which is not present names, or NONE. */
export function slotIn(entry: number): number {
  return entry & PTE_SWAPPED ? entry >>> PAGE_SHIFT : NONE;
}
