import { PTE_DIRTY } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { nwritebacks } from "../include/globals.ts";
import { entryOf, setEntryOf } from "./frame-entries.ts";
import { slotOf, startTransfer } from "./frames.ts";
import { frament, NONE, PTE_SAVED_DIRTY } from "./layouts.ts";
import { newSlot } from "./swap.ts";

export function isDirty(entry: number): boolean {
  return (entry & (PTE_DIRTY | PTE_SAVED_DIRTY)) !== 0;
}

/**
 * Starts to write a frame's page to its swap slot, giving it one if it has none. No one need wait: the disk
 * works in order, so a later read of that slot, or into that frame, comes after the write.
 */
export function writePage(kernel: Kernel, frame: number): void {
  const { ram, map } = kernel;
  if (slotOf(kernel, frame) === NONE) ram.setI32(map.frametab.at(frame) + frament.frslot, newSlot(kernel));
  startTransfer(kernel, "write", frame, slotOf(kernel, frame));
  ram.add(nwritebacks, 1);
}

/** Starts to write a dirty page that stays in its frame. */
export function cleanPage(kernel: Kernel, frame: number): void {
  writePage(kernel, frame);
  setEntryOf(kernel, frame, entryOf(kernel, frame) & ~(PTE_DIRTY | PTE_SAVED_DIRTY));
}
