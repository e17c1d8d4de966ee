// What every way of reclaiming does with the page that it has chosen.
import type { Kernel } from "../../core/kernel.ts";
import { isFull } from "../../paging/bitmap.ts";
import { slotOf } from "../../paging/frames.ts";
import { NONE } from "../../paging/layouts.ts";
import { cleanPage, isDirty, pageout } from "../../paging/pageout.ts";
import { isEvictable } from "../../paging/pins.ts";
import { DEV_FILES } from "../constants.ts";
import { blockOf, diskBlock, setWritten } from "../files/inodes.ts";
import { isAnonymous, mapCount, objectIn, offsetIn, setSlot } from "../frame-descriptor.ts";
import { provideSlot } from "../objects/swap-map.ts";
import { combinedEntry } from "../rmap/rmap.ts";
import { counters, variables } from "../state.ts";

/** After this many failed writes in a row, the disk is taken for dead, and dirty pages for unreclaimable. */
const MOST_FAILURES = 100;

export function needsWrite(kernel: Kernel, frame: number): boolean {
  return isDirty(combinedEntry(kernel, frame));
}

/** A clean page of a file that no one maps. Freeing it costs nothing, unless it is read again. */
export function isDiscardable(kernel: Kernel, frame: number): boolean {
  return !isAnonymous(kernel, frame) && mapCount(kernel, frame) === 0 && !needsWrite(kernel, frame);
}

/** Whether a page would survive losing its frame. */
export function canBeSaved(kernel: Kernel, frame: number): boolean {
  const diskWorks = variables.failuresInARow.get(kernel) < MOST_FAILURES;
  return (diskWorks && hasPlace(kernel, frame)) || !needsWrite(kernel, frame);
}

export function canLeave(kernel: Kernel, frame: number): boolean {
  return isEvictable(kernel, frame) && canBeSaved(kernel, frame);
}

/** Removes all of a page's mappings. A clean page is dropped. A dirty one keeps its frame until it is written. */
export function evict(kernel: Kernel, frame: number): void {
  if (needsWrite(kernel, frame)) prepareWrite(kernel, frame);
  pageout(kernel, frame);
}

/** Evicts the first that can leave, if any can. */
export function evictFirst(kernel: Kernel, candidates: readonly number[]): void {
  const victim = candidates.find((frame) => frame !== NONE && canLeave(kernel, frame));
  if (victim !== undefined) evict(kernel, victim);
}

/** Starts to write a page if it is dirty, and leaves it where it is. */
export function launder(kernel: Kernel, frame: number): void {
  if (needsWrite(kernel, frame) && prepareWrite(kernel, frame)) cleanPage(kernel, frame);
}

/** Finds a dirty page its block, if there is one: in swap for an anonymous page, or else in its file. */
function prepareWrite(kernel: Kernel, frame: number): boolean {
  if (!hasPlace(kernel, frame)) return false;
  if (isAnonymous(kernel, frame)) {
    provideSlot(kernel, frame);
    counters.swapWrites.add(kernel);
  } else {
    const [file, offset] = [objectIn(kernel, frame), offsetIn(kernel, frame)];
    setSlot(kernel, frame, diskBlock(kernel, DEV_FILES, blockOf(kernel, file, offset)));
    setWritten(kernel, file, offset, true);
    counters.fileWrites.add(kernel);
  }
  return true;
}

function hasPlace(kernel: Kernel, frame: number): boolean {
  return (
    !isAnonymous(kernel, frame) || slotOf(kernel, frame) !== NONE || !isFull(kernel.ram, kernel.map.swapSlots)
  );
}
