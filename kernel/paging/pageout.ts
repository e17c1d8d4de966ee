import { PTE_DIRTY } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { nevictions, nwritebacks } from "../include/globals.ts";
import { ownerOf, pageOf, slotOf, startTransfer } from "./frames.ts";
import { frament, NONE, PTE_SAVED_DIRTY } from "./layouts.ts";
import { newSlot } from "./swap.ts";

/** Takes a page out of its frame, and frees the frame. Returns whether it had to be written. */
export function pageout(kernel: Kernel, frame: number): boolean {
  const { pager } = kernel;
  const dirty = isDirty(pager.entryOf(kernel, frame));
  if (dirty) writePage(kernel, frame);
  kernel.replacement.removed(frame);
  pager.setEntryOf(kernel, frame, pager.absentEntry(slotOf(kernel, frame)));
  pager.freeFrame(kernel, frame);
  kernel.ram.add(nevictions, 1);
  kernel.on.evicted?.(frame, ownerOf(kernel, frame), pageOf(kernel, frame), dirty);
  return dirty;
}

/** Whether a page differs from its copy in swap. The clock clears the modify bit, but saves a copy of it first. */
export function isDirty(entry: number): boolean {
  return (entry & (PTE_DIRTY | PTE_SAVED_DIRTY)) !== 0;
}

/**
 * Starts to write a frame's page to its swap slot, giving it one if it has none. No one need wait: the disk
 * works in order, so a later read of that slot, or into that frame, comes after the write.
 */
function writePage(kernel: Kernel, frame: number): void {
  const { ram, map } = kernel;
  if (slotOf(kernel, frame) === NONE) ram.setI32(map.frametab.at(frame) + frament.frslot, newSlot(kernel));
  startTransfer(kernel, "write", frame, slotOf(kernel, frame));
  ram.add(nwritebacks, 1);
}

/** Starts to write a dirty page that stays in its frame. */
export function cleanPage(kernel: Kernel, frame: number): void {
  const { pager } = kernel;
  writePage(kernel, frame);
  pager.setEntryOf(kernel, frame, pager.entryOf(kernel, frame) & ~(PTE_DIRTY | PTE_SAVED_DIRTY));
}
