// The swap slots that hold an object's pages. A slot belongs to the object, not to any process's table entry.

import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Address } from "../../include/types.ts";
import { giveBack, isTaken, take, takeThis } from "../../paging/bitmap.ts";
import { slotOf } from "../../paging/frames.ts";
import { NONE } from "../../paging/layouts.ts";
import { objectIn, offsetIn, setSlot } from "../frame-descriptor.ts";
import { swapmap } from "../state.ts";
import { inSwap } from "./page-index.ts";

/** The slot that holds a page, or NONE. */
export function swapSlotOf(kernel: Kernel, object: Address, offset: number): number {
  const entry = inSwap.find(kernel, object, offset);
  return entry === NULL ? NONE : swapmap.indexOf(kernel, entry);
}

/** Gives an anonymous page a slot if it has none. Swap is not full. */
export function provideSlot(kernel: Kernel, frame: number): void {
  if (slotOf(kernel, frame) === NONE) assign(kernel, frame, take(kernel.ram, kernel.map.swapSlots));
}

/** Moves dirty anonymous pages to slots that lie side by side, if there is such a run, so that one seek serves all. */
export function cluster(kernel: Kernel, frames: readonly number[]): void {
  const { ram, map } = kernel;
  let [start, end] = [0, 0];
  for (; end - start < frames.length; end++) {
    if (end === map.swapSlots.length) return;
    if (isTaken(ram, map.swapSlots, end)) start = end + 1;
  }
  for (const [index, frame] of frames.entries()) {
    // The page is dirty, so what its old slot holds is of no use.
    if (slotOf(kernel, frame) !== NONE) freeSwapSlot(kernel, slotOf(kernel, frame));
    takeThis(ram, map.swapSlots, start + index);
    assign(kernel, frame, start + index);
  }
}

/** A write to the slot may still be queued. That does no harm, since the disk works in order. */
export function freeSwapSlot(kernel: Kernel, slot: number): void {
  inSwap.remove(kernel, swapmap.at(kernel, slot));
  giveBack(kernel.ram, kernel.map.swapSlots, slot);
}

function assign(kernel: Kernel, frame: number, slot: number): void {
  inSwap.add(kernel, swapmap.at(kernel, slot), objectIn(kernel, frame), offsetIn(kernel, frame));
  setSlot(kernel, frame, slot);
}
